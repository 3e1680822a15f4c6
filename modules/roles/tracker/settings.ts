import { choiceField, integerField } from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";

export const TRACKER_SETTINGS = defineSection({
	title: "Tracker",
	fields: {
		"tracker.wifi": choiceField({
			label: "Report Wi-Fi networks by",
			help: "Location services need the address. A GPS fix is added if a receiver is wired.",
			choices: ["", "address", "name"],
			initial: "address",
		}),
		"tracker.payload": choiceField({
			label: "Payload",
			help: "The detailed one adds HDOP, satellites and the battery, and goes to port 4 in place of port 2. Renew the network's payload formatter first.",
			choices: ["basic", "detailed"],
			initial: "basic",
		}),
		"tracker.distance": integerField({
			label: "Report after moving",
			help: "How far from the last report the next is sent early; 0 never does. It needs a GPS receiver, and a board that is not asleep.",
			unit: "m",
			min: 0,
			max: 100_000,
			initial: 0,
		}),
		"tracker.pause": integerField({
			label: "Least pause while moving",
			help: "Movement sends no report sooner than this after the last one.",
			unit: "s",
			min: 20,
			max: 86_400,
			initial: 60,
		}),
	},
});
