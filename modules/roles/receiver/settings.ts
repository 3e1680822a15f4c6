import { checkPairings } from "signalbox/meter/pairing";
import { textField } from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";

export const PAIRING_SETTINGS = defineSection({
	title: "Paired senders",
	view: "meters",
	fields: {
		"meter.senders": textField({
			label: "Senders",
			help: "A line of id, key and name for each. The Meters view edits it.",
			maxBytes: 1024,
			secret: true,
			place: "hidden",
			check: checkPairings,
		}),
	},
});
