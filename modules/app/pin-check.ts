import { CARD_SETTINGS, cardPins } from "signalbox/roles/common/card-settings";
import type { PinNeed } from "signalbox/roles/role";
import { NO_PIN } from "signalbox/settings/fields";
import { type FieldError, fieldError, type SettingsReader } from "signalbox/settings/settings";
import type { Board } from "signalbox/system/board";
import { ROLES } from "./role-list";
import { SCHEMA } from "./schema";

/** A pin that the owner has chosen. */
interface Wire {
	readonly path: string;
	readonly pin: number;
	readonly isOutput: boolean;
	readonly needs: readonly PinNeed[];
}

/** From this one up, an ESP32's pins have neither an output nor a pull-up. */
const FIRST_INPUT_ONLY_PIN = 34;
const USB_PINS_OF_THE_S3 = Object.freeze([19, 20]);
/** The pins that the RTC watches in deep sleep (ESP32 data sheet, 2.2; ESP32-S3's, 2.3.2). */
const WAKE_PINS = Object.freeze([
	0, 2, 4, 12, 13, 14, 15, 25, 26, 27, 32, 33, 34, 35, 36, 37, 38, 39,
]);
const LAST_WAKE_PIN_OF_THE_S3 = 21;
const SWITCHES: readonly PinNeed[] = Object.freeze(
	["pins.jumper", "pins.encoderA", "pins.encoderB", "pins.encoderPush"].map((pin) => ({
		pin,
		by: pin,
		need: "pull-up" as const,
	})),
	true,
);
const PIN_FIELDS = Object.freeze(
	SCHEMA.flatMap((section) =>
		Object.entries<{ kind: string; output?: boolean }>(section.fields)
			.filter(([, { kind }]) => kind === "pin")
			.map(([path, { output = false }]) => ({ section, path, isOutput: output })),
	),
	true,
);

/** A pin that only suits badly is refused when it is chosen, and kept where it is stored already. */
export function checkPins(
	read: SettingsReader,
	board: Board,
	isNew = (_path: string): boolean => true,
): FieldError[] {
	const errors: FieldError[] = [];
	const taken = new Map<number, Wire>();
	for (const wire of wiresOf(read)) {
		const { path, pin, needs } = wire;
		const drawback = drawbackOf(board, wire, pin);
		const isChosenNow = isNew(path) || needs.some(({ by }) => isNew(by));
		const isDriven = wire.isOutput || has(wire, "output") || has(wire, "shared");
		const possible = isDriven ? drivablePins(board) : board.freePins;
		const isPossible = possible.includes(pin);
		const other = taken.get(pin);
		if (!isPossible || (drawback && isChosenNow)) {
			const good = possible.filter((free) => !drawbackOf(board, wire, free));
			const why = isPossible ? `: ${drawback}` : "";
			errors.push(fieldError(path, `must be one of ${good.join(", ")} on this board${why}`));
		} else if (other && !(has(wire, "shared") && has(other, "shared"))) {
			errors.push(fieldError(path, `is also used as ${other.path}`));
		}
		taken.set(pin, wire);
	}
	return errors;
}

/** The board's own slot takes its pins while it is in use. */
export function checkCard(read: SettingsReader, board: Board): FieldError[] {
	if (!read(CARD_SETTINGS)["card.on"]) return [];
	const pins = cardPins(read, board);
	if (!pins) {
		const why = board.card ? "or none of them" : "since this board has no slot";
		return [fieldError("card.on", `needs all four of the card's pins, ${why}`)];
	}
	if (pins !== board.card) return [];
	const ofSlot = Object.values(pins);
	return wiresOf(read)
		.filter(({ pin }) => ofSlot.includes(pin))
		.map(({ path, pin }) => fieldError(path, `is GPIO${pin}, which the card's slot needs`));
}

/** The stored pins that could not be chosen now. */
export function unsuitablePins(read: SettingsReader, board: Board): FieldError[] {
	return wiresOf(read).flatMap((wire) => {
		const drawback = drawbackOf(board, wire, wire.pin);
		return drawback ? [fieldError(wire.path, `may not work: ${drawback}`)] : [];
	});
}

/** The free pins that can be outputs. */
export function drivablePins({ freePins, processor }: Board): number[] {
	return freePins.filter((pin) => processor !== "esp32" || pin < FIRST_INPUT_ONLY_PIN);
}

function wiresOf(read: SettingsReader): Wire[] {
	const needs = [...SWITCHES, ...ROLES.flatMap((role) => role.pinNeeds?.(read) ?? [])];
	const wires: Wire[] = [];
	for (const { section, path, isOutput } of PIN_FIELDS) {
		const pin = read(section)[path] as number;
		if (pin !== NO_PIN)
			wires.push({ path, pin, isOutput, needs: needs.filter((need) => need.pin === path) });
	}
	return wires;
}

function has({ needs }: Wire, wanted: PinNeed["need"]): boolean {
	return needs.some(({ need }) => need === wanted);
}

function drawbackOf({ processor }: Board, wire: Wire, pin: number): string | undefined {
	const isS3 = processor === "esp32s3";
	if (isS3 && USB_PINS_OF_THE_S3.includes(pin)) return `GPIO${pin} belongs to USB`;
	if (!isS3 && pin >= FIRST_INPUT_ONLY_PIN && has(wire, "pull-up"))
		return `GPIO${pin} has no pull-up, which a switch needs`;
	const wakes = isS3 ? pin <= LAST_WAKE_PIN_OF_THE_S3 : WAKE_PINS.includes(pin);
	return has(wire, "wake") && !wakes ? `GPIO${pin} cannot wake the board` : undefined;
}
