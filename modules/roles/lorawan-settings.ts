import { REGIONS } from "signalbox/lorawan/region-list";
import { choiceField, hexField, integerField } from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";

export const LORAWAN_SETTINGS = defineSection({
	title: "LoRaWAN",
	fields: {
		"lorawan.region": choiceField({
			label: "Region",
			help: "Where the board is. Nothing is transmitted until this is chosen.",
			choices: ["", ...REGIONS.map((region) => region.name)],
			initial: "",
		}),
		"lorawan.subBand": integerField({
			label: "Sub-band",
			help: "For US915: the gateway's eight channels. Most networks use 2; 0 tries all.",
			min: 0,
			max: 8,
			initial: 2,
		}),
		"lorawan.devEui": hexField({
			label: "DevEUI",
			help: "As the network's console shows it, most significant byte first.",
			bytes: 8,
		}),
		"lorawan.joinEui": hexField({
			label: "JoinEUI",
			help: "Also called AppEUI. All zeros if the network gives none.",
			bytes: 8,
			initial: "0000000000000000",
		}),
		"lorawan.appKey": hexField({
			label: "AppKey",
			help: "The device's root key.",
			bytes: 16,
			secret: true,
		}),
	},
});
