import { MAX_STEP } from "signalbox/meter/batch";
import { choiceField, hexField, integerField, pinField } from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";

export const METER_SENDER_SETTINGS = defineSection({
	title: "Meter",
	fields: {
		"meter.key": hexField({
			label: "Link key",
			help: "Pairing sets it. Leave it empty, and open pairing on the receiver.",
			bytes: 16,
			secret: true,
		}),
		"meter.step": integerField({
			label: "Sample every",
			help: "The finest that you want. It grows if the link cannot carry that.",
			unit: "s",
			min: 1,
			max: MAX_STEP,
			initial: 10,
		}),
		"meter.baud": choiceField({
			label: "Meter's baud rate",
			help: "It is tried first. The right rate and polarity are found unaided.",
			choices: ["300", "1200", "2400", "4800", "9600", "19200", "115200"],
			initial: "9600",
			place: "advanced",
		}),
		"pins.serialOut": pinField({
			label: "Serial output pin",
			help: "The optical head's input, for a meter that answers only when asked.",
			output: true,
			place: "advanced",
		}),
		"meter.id": hexField({
			label: "Sender id",
			help: "Empty uses the end of the Wi-Fi address.",
			bytes: 2,
			place: "advanced",
		}),
	},
});
