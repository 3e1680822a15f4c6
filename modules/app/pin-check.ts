import { type PinPath, WIRING_SETTINGS } from "signalbox/roles/common/wiring";
import { NO_PIN } from "signalbox/settings/fields";
import { type FieldError, fieldError, type SettingsReader } from "signalbox/settings/settings";
import type { Board } from "signalbox/system/board";
import { ROLES } from "./role-list";

/** From this one up, an ESP32's pins have neither an output nor a pull-up. */
const FIRST_INPUT_ONLY_PIN = 34;
const USB_PINS_OF_THE_S3 = Object.freeze([19, 20]);
const SWITCHES: readonly PinPath[] = Object.freeze([
	"pins.jumper",
	"pins.encoderA",
	"pins.encoderB",
	"pins.encoderPush",
]);

/** A pin that only suits badly is refused when it is chosen, and kept where it is stored already. */
export function checkPins(
	read: SettingsReader,
	board: Board,
	isNew = (_path: string): boolean => true,
): FieldError[] {
	const errors: FieldError[] = [];
	const taken = new Map<number, string>();
	for (const [path, pin] of wiredPins(read)) {
		const drawback = drawbackOf(read, board, path, pin);
		const isChosenNow = isNew(path) || switchesOn(read, path).some(({ by }) => isNew(by));
		const possible = possiblePins(board, path);
		const isPossible = possible.includes(pin);
		if (!isPossible || (drawback && isChosenNow)) {
			const good = possible.filter((free) => !drawbackOf(read, board, path, free));
			const why = isPossible ? `: ${drawback}` : "";
			errors.push(fieldError(path, `must be one of ${good.join(", ")} on this board${why}`));
		} else if (taken.has(pin)) {
			errors.push(fieldError(path, `is also used as ${taken.get(pin)}`));
		}
		taken.set(pin, path);
	}
	return errors;
}

/** The stored pins that could not be chosen now. */
export function unsuitablePins(read: SettingsReader, board: Board): FieldError[] {
	return wiredPins(read).flatMap(([path, pin]) => {
		const drawback = drawbackOf(read, board, path, pin);
		return drawback ? [fieldError(path, `may not work: ${drawback}`)] : [];
	});
}

function wiredPins(read: SettingsReader): [PinPath, number][] {
	const pins = Object.entries(read(WIRING_SETTINGS)) as [PinPath, number][];
	return pins.filter(([, pin]) => pin !== NO_PIN);
}

function possiblePins({ freePins, processor }: Board, path: PinPath): number[] {
	const drives = WIRING_SETTINGS.fields[path].output && processor === "esp32";
	return freePins.filter((pin) => !drives || pin < FIRST_INPUT_ONLY_PIN);
}

/** The roles' settings that make a switch of this pin. */
function switchesOn(read: SettingsReader, path: PinPath): { by: string }[] {
	return ROLES.flatMap((role) => role.switches?.(read) ?? []).filter(({ pin }) => pin === path);
}

function drawbackOf(
	read: SettingsReader,
	{ processor }: Board,
	path: PinPath,
	pin: number,
): string | undefined {
	if (processor === "esp32s3")
		return USB_PINS_OF_THE_S3.includes(pin) ? `GPIO${pin} belongs to USB` : undefined;
	return pin >= FIRST_INPUT_ONLY_PIN &&
		(SWITCHES.includes(path) || switchesOn(read, path).length > 0)
		? `GPIO${pin} has no pull-up, which a switch needs`
		: undefined;
}
