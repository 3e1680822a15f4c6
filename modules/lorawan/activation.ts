import { Key } from "signalbox/system/aes";
import { encodeUtf8 } from "signalbox/system/bytes";
import { adaptToChannels } from "./adr";
import type { AbpKeys, LoRaWanOptions } from "./options";
import { type Counters, defaultParameters, newSession, type Session } from "./session";
import type { SessionStore } from "./session-store";

const HEX_DIGITS: Readonly<Record<string, number>> = Object.freeze({
	devEui: 16,
	joinEui: 16,
	devAddr: 8,
});
const KEY_DIGITS = 32;

/** Names the keys without giving them away. Throws a RangeError for one that is malformed. */
export function fingerprint({ keys }: Pick<LoRaWanOptions, "keys">): string {
	let all = "";
	for (const [name, hex] of Object.entries(keys).sort()) {
		if (hex === undefined) continue;
		const digits = HEX_DIGITS[name] ?? KEY_DIGITS;
		if (hex.length !== digits || /[^0-9a-f]/i.test(hex))
			throw new RangeError(`${name} must be ${digits} hex digits`);
		all += hex.toLowerCase();
	}
	const key = new Key(Uint8Array.fromHex("appKey" in keys ? keys.appKey : keys.appSKey));
	return key.mic(encodeUtf8(all), 6).toHex();
}

/** The stored session of these keys, or a new one whose counter follows on from any before it. */
export function abpSession(
	options: LoRaWanOptions,
	keys: AbpKeys,
	store: SessionStore,
	owner: string,
): Session {
	const session = store.load(owner);
	if (!session) return resetAbpSession(options, keys, store, owner);
	session.fCntUpUnused = store.abpCounter(fingerprint(options));
	return session;
}

/** Stores a session with the region's defaults, in place of any other. */
export function resetAbpSession(
	options: LoRaWanOptions,
	keys: AbpKeys,
	store: SessionStore,
	owner: string,
	counters: Partial<Counters> = {},
): Session {
	const { appSKey, nwkSKey, sNwkSIntKey = nwkSKey, nwkSEncKey = nwkSKey } = keys;
	const parameters = defaultParameters(options.region, options.subBand ?? 0);
	adaptToChannels(parameters, options);
	const session = newSession(parameters, {
		owner,
		id: fingerprint(options),
		minor: keys.sNwkSIntKey ? 1 : 0,
		devAddr: Number.parseInt(keys.devAddr, 16),
		netId: 0,
		keys: { appSKey, fNwkSIntKey: nwkSKey, sNwkSIntKey, nwkSEncKey },
	});
	store.begin(Object.assign(session, counters));
	session.fCntUpUnused = store.abpCounter(session.id);
	return session;
}
