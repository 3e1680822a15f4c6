import { booleanField } from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";

export const POWER_SETTINGS = defineSection({
	title: "Power",
	fields: {
		"power.sleep": booleanField({
			label: "Sleep between reports",
			help: "Wi-Fi, display and radio go off two minutes after their last use. The button, or a reset, wakes the board.",
			initial: false,
		}),
	},
});
