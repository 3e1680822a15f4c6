import { textField } from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";

export const DISPLAY_SETTINGS = defineSection({
	title: "Display",
	fields: {
		"display.message": textField({
			label: "Message",
			help: "Shown on the message page. Text that is too wide scrolls.",
			maxBytes: 240,
		}),
	},
});
