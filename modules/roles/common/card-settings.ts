import { booleanField, NO_PIN, pinField } from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";
import type { SettingsReader } from "signalbox/settings/settings";
import type { Board, CardPins } from "signalbox/system/board";

export const CARD_SETTINGS = defineSection({
	title: "microSD card",
	view: "system",
	restarts: true,
	fields: {
		"card.on": booleanField({
			label: "Keep files on a card",
			help: "A CSV file a day of meters, sensors or the chat.",
			initial: false,
		}),
		"pins.cardSelect": pinField({
			label: "Card CS pin",
			help: "Leave all four unset for the board's own slot.",
			output: true,
		}),
		"pins.cardOut": pinField({ label: "Card MOSI pin", help: "", output: true }),
		"pins.cardClock": pinField({ label: "Card SCK pin", help: "", output: true }),
		"pins.cardIn": pinField({ label: "Card MISO pin", help: "" }),
	},
});

/** Those that the owner has chosen, or else the board's own slot. Undefined if some are missing. */
export function cardPins(read: SettingsReader, board: Board): CardPins | undefined {
	const values = read(CARD_SETTINGS);
	const chosen = {
		select: values["pins.cardSelect"] as number,
		out: values["pins.cardOut"] as number,
		clock: values["pins.cardClock"] as number,
		in: values["pins.cardIn"] as number,
	};
	const pins = Object.values(chosen);
	if (pins.every((pin) => pin === NO_PIN)) return board.card;
	return pins.includes(NO_PIN) ? undefined : chosen;
}
