// MeshCore's channel messages and adverts. docs/other-meshes.md has the layout.

import { looseText } from "signalbox/mesh/chat-format";
import { formatAddress } from "signalbox/mesh/frames";
import { fingerprint } from "signalbox/mesh/seen";
import { BLOCK_LENGTH, Key } from "signalbox/system/aes";
import { concatBytes, encodeUtf8, sameBytes, viewOf } from "signalbox/system/bytes";
import { digestOf, hmacOf } from "signalbox/system/digest";
import { randomBytes, randomFraction } from "signalbox/system/entropy";
import { freezeGenerators } from "signalbox/system/generators";
import { type Store, StoredRecord } from "signalbox/system/store";
import { publicKeyOf, sign } from "./ed25519";
import type { Heard, Line, Network, NetworkTuning, PrivateChannel } from "./network";

/** A spreading factor and a bandwidth in kHz. "usual" is the region's. */
export const MESHCORE_PRESETS = Object.freeze([
	"usual",
	"SF7 62.5",
	"SF8 62.5",
	"SF9 62.5",
	"SF10 250",
	"SF11 250",
]);
export const MESHCORE_RECORD = "mesh.meshcore";

const BANDS = Object.freeze<[region: string, frequency: number, preset: string][]>(
	[
		["EU868", 869_618_000, "SF8 62.5"],
		["US915", 910_525_000, "SF7 62.5"],
	],
	true,
);

/** Everyone knows it. */
const PUBLIC_KEY = "8b3387e9c5cdea6ac9e5edbaa115cd72";
const FORMAT_VERSION = 1;
const Payload = Object.freeze({ advert: 4, text: 5 });
const FLOOD = 1;
/** With the name and its colon. */
const MAX_TEXT_BYTES = 160;
/** Offsets: of the ciphertext in a message, of the text in that, and of the flags in an advert. */
const Offset = Object.freeze({ secret: 3, text: 5, flags: 100 });
/** In an advert's flags. */
const Has = Object.freeze({ chat: 0x01, position: 0x10, first: 0x20, second: 0x40, name: 0x80 });
/** Unix seconds in 2026, from which a board that does not know the time counts on. */
const EARLIEST_TIME = 1_767_225_600;

interface Identity {
	/** Hex. */
	readonly seed?: string;
	readonly publicKey?: string;
	/** Of the last frame. Others drop an advert that is no newer than the last, and any frame twice. */
	readonly time: number;
}

export interface MeshCoreOptions {
	readonly address: number;
	readonly store: Store;
	readonly channel: PrivateChannel | undefined;
	/** Unix ms, or 0. */
	now(): number;
}

export function meshCoreTuning(region: string, preset: string): NetworkTuning {
	const [, frequency = 0, usual = BANDS[0][2]] = BANDS.find(([name]) => name === region) ?? [];
	const [spreadingFactor, kilohertz] = (preset === "usual" ? usual : preset)
		.slice(2)
		.split(" ")
		.map(Number);
	const preamble = spreadingFactor <= 8 ? 32 : 16;
	return { frequency, spreadingFactor, bandwidth: 1000 * kilohertz, preamble, syncWord: 0x12 };
}

/** Anyone who knows the name of a channel such as #hiking knows its key. */
export function hashtagKey(name: string): Uint8Array {
	return digestOf("SHA256", encodeUtf8(name)).slice(0, BLOCK_LENGTH);
}

export class MeshCore implements Network {
	readonly address: number;
	readonly announceEvery = 12 * 3_600_000;
	readonly isQuiet = true;
	/** About the four seconds that its own nodes wait for a busy channel. */
	readonly maxBackOffs = 17;
	readonly pause = 1;
	/** The public channel's first. */
	readonly #keys = [Uint8Array.fromHex(PUBLIC_KEY)];
	readonly #record: StoredRecord<Identity>;
	readonly #now: () => number;

	constructor({ address, store, channel, now }: MeshCoreOptions) {
		this.address = address;
		this.#now = now;
		this.#record = new StoredRecord(store, MESHCORE_RECORD, FORMAT_VERSION);
		if (channel) this.#keys.push(channel.key);
	}

	backOff(busyLooks: number): number {
		return busyLooks === 0 ? 0 : 120 * Math.floor(1 + 3 * randomFraction());
	}

	roomFor(nick: string): number {
		return MAX_TEXT_BYTES - encodeUtf8(`${this.nameFor(nick)}: `).length;
	}

	encode({ nick, text, isPrivate }: Line): Uint8Array {
		const key = this.#keys[Number(isPrivate)];
		const line = encodeUtf8(`${this.nameFor(nick)}: ${text}`);
		const blocks = Math.ceil((Offset.text + line.length) / BLOCK_LENGTH);
		const plain = new Uint8Array(blocks * BLOCK_LENGTH);
		plain.set(this.nextTime());
		plain.set(line, Offset.text);
		const secret = new Key(key).encryptBlocks(plain);
		return frameOf(Payload.text, leadOf(key, secret), secret);
	}

	*introduce(nick: string): Generator<void, Uint8Array> {
		if (!this.#record.read()?.publicKey) {
			const seed = randomBytes(32);
			const publicKey = yield* publicKeyOf(seed);
			// A key's first byte is its node's short address, and these two are reserved.
			if (publicKey[0] === 0 || publicKey[0] === 0xff) return yield* this.introduce(nick);
			const { time = 0 } = this.#record.read() ?? {};
			this.#record.write({ seed: seed.toHex(), publicKey: publicKey.toHex(), time });
		}
		const { seed = "", publicKey = "" } = this.#record.read() ?? {};
		const key = Uint8Array.fromHex(publicKey);
		const head = concatBytes(key, this.nextTime());
		const about = concatBytes(Uint8Array.of(Has.chat | Has.name), encodeUtf8(this.nameFor(nick)));
		const signature = yield* sign(Uint8Array.fromHex(seed), key, concatBytes(head, about));
		return frameOf(Payload.advert, head, signature, about);
	}

	decode(frame: Uint8Array): Heard | undefined {
		const [route, type, version] = [frame[0] & 3, (frame[0] >> 2) & 0x0f, frame[0] >> 6];
		// Two of the four kinds of route have four bytes that name a region.
		const pathAt = route === 0 || route === 3 ? 5 : 1;
		const [hops, hopBytes] = [frame[pathAt] & 0x3f, (frame[pathAt] >> 6) + 1];
		const payload = frame.subarray(pathAt + 1 + hops * hopBytes);
		if (version !== 0 || hopBytes > 3 || payload.length === 0) return undefined;
		const print = fingerprint(type, payload);
		if (type === Payload.advert && payload.length > Offset.flags)
			return { print, source: viewOf(payload).getUint32(0), nick: advertisedName(payload) };
		return { print, source: 0, ...(type === Payload.text && this.open(payload)) };
	}

	private open(payload: Uint8Array): Partial<Heard> | undefined {
		const secret = payload.subarray(Offset.secret);
		if (secret.length === 0 || secret.length % BLOCK_LENGTH !== 0) return undefined;
		const lead = payload.subarray(0, Offset.secret);
		const index = this.#keys.findIndex((key) => sameBytes(leadOf(key, secret), lead));
		if (index < 0) return undefined;
		const plain = new Key(this.#keys[index]).decryptBlocks(secret);
		// The upper six bits before the text give its kind, and only plain text has none set.
		if (plain[Offset.text - 1] >> 2 !== 0) return undefined;
		const line = looseText(plain.subarray(Offset.text));
		const colon = line.indexOf(": ");
		const [nick, text] = colon < 0 ? ["", line] : [line.slice(0, colon), line.slice(colon + 2)];
		return { nick, text, isPrivate: index > 0 };
	}

	private nameFor(nick: string): string {
		return nick || formatAddress(this.address);
	}

	private nextTime(): Uint8Array {
		const stored = this.#record.read();
		const time = Math.max(EARLIEST_TIME, Math.floor(this.#now() / 1000), (stored?.time ?? 0) + 1);
		this.#record.write({ ...stored, time });
		return new Uint8Array(Uint32Array.of(time).buffer);
	}
}

/** To be flooded, with a path that is still empty. */
function frameOf(type: number, ...parts: Uint8Array[]): Uint8Array {
	return concatBytes(Uint8Array.of((type << 2) | FLOOD, 0), ...parts);
}

/** A byte that names the channel, and two that authenticate the ciphertext. */
function leadOf(key: Uint8Array, secret: Uint8Array): Uint8Array {
	return Uint8Array.of(digestOf("SHA256", key)[0], ...hmacOf(key, secret).subarray(0, 2));
}

function advertisedName(payload: Uint8Array): string | undefined {
	const flags = payload[Offset.flags];
	const skipped =
		(flags & Has.position ? 8 : 0) + (flags & Has.first ? 2 : 0) + (flags & Has.second ? 2 : 0);
	return flags & Has.name ? looseText(payload.subarray(Offset.flags + 1 + skipped)) : undefined;
}

freezeGenerators(MeshCore.prototype.introduce);
