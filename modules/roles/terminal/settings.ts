import { PeerField } from "signalbox/links/peer-link";
import { booleanField, choiceField, integerField, textField } from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";

/** HASviolet's presets under its own names, which mislead: bandwidth in Hz, spreading factor, coding rate. */
export const PRESETS: Readonly<Record<string, readonly [number, number, number]>> = Object.freeze(
	{
		Bw125Cr45Sf128: [125_000, 7, 8],
		Bw500Cr45Sf128: [500_000, 7, 5],
		Bw31_25Cr48Sf512: [31_250, 7, 8],
		Bw125Cr48Sf4096: [125_000, 12, 8],
		Bw125Cr45Sf2048: [125_000, 8, 5],
	},
	true,
);

const CUSTOM = Object.freeze({ showIf: { "terminal.preset": ["custom"] }, place: undefined }, true);

export const TUNING_SETTINGS = defineSection({
	title: "Tuning",
	view: "messages",
	fields: {
		"terminal.frequency": {
			...PeerField.frequency,
			help: "In MHz. Empty uses HASviolet's 911.25 in US915, and elsewhere the region's usual one.",
		},
		"terminal.preset": choiceField({
			label: "Preset",
			help: "HASviolet's, by its own names.",
			choices: [...Object.keys(PRESETS), "custom"],
			initial: "Bw125Cr45Sf128",
		}),
		"terminal.spreadingFactor": { ...PeerField.spreadingFactor, ...CUSTOM, initial: 7 },
		"terminal.bandwidth": { ...PeerField.bandwidth, ...CUSTOM },
		"terminal.codingRate": integerField({
			...CUSTOM,
			label: "Coding rate",
			help: "5 to 8, for 4/5 to 4/8.",
			min: 5,
			max: 8,
			initial: 8,
		}),
		"terminal.syncWord": integerField({
			...CUSTOM,
			label: "Sync word",
			help: "Such as 0x12.",
			min: 0,
			max: 255,
			initial: 0xff,
		}),
		"terminal.preamble": integerField({
			...CUSTOM,
			label: "Preamble",
			help: "",
			unit: "symbols",
			min: 6,
			max: 255,
			initial: 8,
		}),
		"terminal.crc": booleanField({ ...CUSTOM, label: "CRC", help: "", initial: false }),
		"terminal.invertIq": booleanField({
			...CUSTOM,
			label: "Inverted IQ",
			help: "",
			initial: false,
		}),
		"terminal.power": { ...PeerField.power, initial: 10, place: undefined },
	},
});

export const STATION_ID_SETTINGS = defineSection({
	title: "Station",
	view: "messages",
	fields: {
		"terminal.callSign": textField({
			label: "Call sign",
			help: "Such as N0CALL-1. It leads each text.",
			maxBytes: 12,
			check: (text) => (/^[\w/-]*$/.test(text) ? undefined : "may hold letters, digits, / and -"),
		}),
		"terminal.macros": textField({
			label: "Macros",
			help: "One to a line. Each becomes a button.",
			maxBytes: 320,
			multiline: true,
		}),
		"terminal.beacon": textField({
			label: "Beacon text",
			help: "Empty sends none.",
			maxBytes: 120,
		}),
		"terminal.beaconInterval": integerField({
			label: "Beacon interval",
			help: "",
			unit: "s",
			min: 10,
			max: 86_400,
			initial: 600,
		}),
		"terminal.rangeTest": booleanField({
			label: "Range test",
			help: "Pings any other board in this role, and shows loss and margin.",
			initial: false,
		}),
	},
});
