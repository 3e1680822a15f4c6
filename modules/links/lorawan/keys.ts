import type { OtaaKeys } from "signalbox/lorawan/join-frames";
import type { AbpKeys } from "signalbox/lorawan/options";
import type { SectionValues } from "signalbox/settings/settings";
import { LORAWAN_SETTINGS } from "./settings";

type KeyName = keyof OtaaKeys | keyof AbpKeys;

/** The keys that the chosen version and activation need, or what the owner must still enter. */
export function keysFrom(
	values: SectionValues<typeof LORAWAN_SETTINGS>,
): OtaaKeys | AbpKeys | string {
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
