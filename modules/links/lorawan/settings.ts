import { booleanField, choiceField, hexField, integerField } from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";
import type { SectionValues } from "signalbox/settings/settings";

const OTAA = Object.freeze({ "lorawan.activation": ["otaa"] }, true);
const ABP = Object.freeze({ "lorawan.activation": ["abp"] }, true);
const VERSION_11 = Object.freeze({ "lorawan.version": ["1.1"] }, true);
const KEY = Object.freeze({ help: "", bytes: 16, secret: true });

export const LORAWAN_SETTINGS = defineSection({
	title: "LoRaWAN",
	fields: {
		"lorawan.subBand": integerField({
			label: "Sub-band",
			help: "The gateway's eight channels. Most networks use 2, and 11 in CN470; 0 tries all.",
			min: 0,
			max: 12,
			initial: 2,
			showIf: { "lorawan.region": ["US915", "AU915", "CN470"] },
		}),
		"lorawan.devEui": hexField({
			label: "DevEUI",
			help: "As the network's console shows it, most significant byte first.",
			bytes: 8,
			showIf: OTAA,
		}),
		"lorawan.joinEui": hexField({
			label: "JoinEUI",
			help: "Also called AppEUI. All zeros if the network gives none.",
			bytes: 8,
			initial: "0000000000000000",
			showIf: OTAA,
		}),
		"lorawan.appKey": hexField({
			...KEY,
			label: "AppKey",
			help: "The device's root key.",
			showIf: OTAA,
		}),
		"lorawan.nwkKey": hexField({ ...KEY, label: "NwkKey", showIf: { ...OTAA, ...VERSION_11 } }),
		"lorawan.devAddr": hexField({ label: "DevAddr", help: "", bytes: 4, showIf: ABP }),
		"lorawan.appSKey": hexField({ ...KEY, label: "AppSKey", showIf: ABP }),
		"lorawan.nwkSKey": hexField({
			...KEY,
			label: "NwkSKey",
			help: "FNwkSIntKey in LoRaWAN 1.1.",
			showIf: ABP,
		}),
		"lorawan.sNwkSIntKey": hexField({
			...KEY,
			label: "SNwkSIntKey",
			showIf: { ...ABP, ...VERSION_11 },
		}),
		"lorawan.nwkSEncKey": hexField({
			...KEY,
			label: "NwkSEncKey",
			showIf: { ...ABP, ...VERSION_11 },
		}),
		"lorawan.version": choiceField({
			label: "Version",
			help: "The one that the device is registered with.",
			choices: ["1.0.2", "1.0.3", "1.0.4", "1.1"],
			initial: "1.0.4",
			place: "advanced",
		}),
		"lorawan.activation": choiceField({
			label: "Activation",
			help: "ABP needs no join, and keeps its keys for ever.",
			choices: ["otaa", "abp"],
			initial: "otaa",
			place: "advanced",
		}),
		"lorawan.class": choiceField({
			label: "Class",
			help: "A takes downlinks after an uplink, B in regular ping slots too, and C at any time.",
			choices: ["A", "B", "C"],
			initial: "A",
			place: "advanced",
		}),
		"lorawan.pingInterval": choiceField({
			label: "Seconds between ping slots",
			help: "The longest that a downlink waits in class B. The gateway must send beacons.",
			choices: ["1", "2", "4", "8", "16", "32", "64", "128"],
			initial: "32",
			place: "advanced",
			showIf: { "lorawan.class": ["B"] },
		}),
		"lorawan.dataRate": choiceField({
			label: "Data rate",
			help: "ADR lets the network choose. A board that moves is better off with a fixed one.",
			choices: ["adr", "0", "1", "2", "3", "4", "5", "6", "7"],
			initial: "adr",
			place: "advanced",
		}),
		"lorawan.listenFirst": booleanField({
			label: "Listen before talking",
			help: "As the rules of Japan demand.",
			initial: false,
			place: "advanced",
			showIf: { "lorawan.region": ["AS923-1"] },
		}),
		"lorawan.packages": choiceField({
			label: "Multicast and files by radio",
			help: "Lets the network send a timetable, settings or a signed firmware. Choose the version of TS003, TS004 and TS005 that the device is registered with.",
			choices: ["off", "1.0.0", "2.0.0"],
			initial: "off",
			place: "advanced",
		}),
		"lorawan.genAppKey": hexField({
			...KEY,
			label: "GenAppKey",
			help: "The root key for multicast and files. A LoRaWAN 1.1 device that joins uses its AppKey instead.",
			place: "advanced",
			showIf: { "lorawan.packages": ["1.0.0", "2.0.0"] },
		}),
		"lorawan.certification": booleanField({
			label: "Certification mode",
			help: "Only for a test laboratory, which can then steer the radio on port 224 (TS009).",
			initial: false,
			place: "advanced",
		}),
	},
});

export type LoRaWanValues = SectionValues<typeof LORAWAN_SETTINGS>;

export function pingPeriodicityOf(values: LoRaWanValues): number {
	return LORAWAN_SETTINGS.fields["lorawan.pingInterval"].choices.indexOf(
		values["lorawan.pingInterval"],
	);
}

export const UPLINK_SETTINGS = defineSection({
	title: "Uplinks",
	fields: {
		"lorawan.interval": integerField({
			label: "Interval",
			help: "Time between uplinks. It grows if the duty cycle demands it.",
			unit: "s",
			min: 20,
			max: 86_400,
			initial: 300,
		}),
		"lorawan.confirmed": booleanField({
			label: "Confirmed uplinks",
			help: "Each costs the gateway a downlink, which public networks ration.",
			initial: false,
		}),
	},
});
