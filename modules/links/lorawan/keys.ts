import type { OtaaKeys } from "signalbox/lorawan/join-frames";
import type { AbpKeys } from "signalbox/lorawan/options";
import type { RootKey } from "signalbox/lorawan/packages/keys";
import { LORAWAN_SETTINGS, type LoRaWanValues } from "./settings";

type KeyName = keyof OtaaKeys | keyof AbpKeys;

/** The keys that the chosen version and activation need, or what the owner must still enter. */
export function keysFrom(values: LoRaWanValues): OtaaKeys | AbpKeys | string {
	const abp = values["lorawan.activation"] === "abp";
	const names: KeyName[] = abp
		? ["devAddr", "appSKey", "nwkSKey"]
		: ["devEui", "joinEui", "appKey"];
	const added: KeyName[] = abp ? ["sNwkSIntKey", "nwkSEncKey"] : ["nwkKey"];
	const keys: Partial<Record<KeyName, string>> = {};
	for (const name of values["lorawan.version"] === "1.1" ? [...names, ...added] : names) {
		const field = LORAWAN_SETTINGS.fields[`lorawan.${name}`];
		keys[name] = values[`lorawan.${name}`] || field.initial;
		if (keys[name] === "") return `Enter the ${field.label}`;
	}
	return keys as OtaaKeys | AbpKeys;
}

function usesGenAppKey(values: LoRaWanValues): boolean {
	return values["lorawan.version"] !== "1.1" || values["lorawan.activation"] === "abp";
}

/** For multicast and files. Undefined if they are off, or if the key has not been entered. */
export function rootKeyFrom(values: LoRaWanValues): RootKey | undefined {
	if (values["lorawan.packages"] === "off") return undefined;
	const { "lorawan.genAppKey": genAppKey, "lorawan.appKey": appKey } = values;
	if (!usesGenAppKey(values)) return { appKey };
	return genAppKey === "" ? undefined : { genAppKey };
}
