import { choiceField } from "signalbox/settings/fields";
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
	},
});
