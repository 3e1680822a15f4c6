import { findPanel } from "signalbox/display/panel-list";
import { type PinPath, WIRING_SETTINGS } from "signalbox/roles/common/wiring";
import { NO_PIN } from "signalbox/settings/fields";
import { type FieldError, fieldError, type SettingsReader } from "signalbox/settings/settings";
import type { Board } from "signalbox/system/board";
import { freezeGenerators } from "signalbox/system/generators";
import { isOnSpi, PANEL_SETTINGS } from "signalbox/ui/display-settings";
import { checkCard, checkPins } from "./pin-check";
import { ROLES } from "./role-list";
import { SYSTEM_SETTINGS } from "./system-settings";

export function crossCheck(
	read: SettingsReader,
	board: Board,
	isNew?: (path: string) => boolean,
): FieldError[] {
	const errors = [
		...checkPins(read, board, isNew),
		...checkCard(read, board),
		...checkPanels(read),
	];
	// Roles that share their settings share the check of them too.
	for (const check of new Set(ROLES.flatMap(({ checks }) => checks ?? [])))
		errors.push(...check(read));
	return [...errors, ...checkGuests(read)];
}

function checkGuests(read: SettingsReader): FieldError[] {
	if (read(SYSTEM_SETTINGS)["system.password"] !== "") return [];
	const why =
		"needs a password of your own first, since guests are given the board's to join its Wi-Fi";
	return ROLES.flatMap(({ settings, guestSetting: path }) =>
		path && settings.some((section) => read(section)[path]) ? [fieldError(path, why)] : [],
	);
}

function* checkPanels(read: SettingsReader): Generator<FieldError> {
	const pins = read(WIRING_SETTINGS);
	const values = read(PANEL_SETTINGS);
	const { chip, hasI2c } = findPanel(values["display.panel"]);
	const missing = (...paths: PinPath[]): string =>
		paths.filter((path) => pins[path] === NO_PIN).join(" and ");
	if (isOnSpi(values)) {
		const needed =
			chip === "MAX7219"
				? missing("pins.panelSelect")
				: missing("pins.panelSelect", "pins.panelCommand");
		if (needed) yield fieldError(hasI2c ? "display.bus" : "display.panel", `needs ${needed}`);
	}
	for (const path of ["display.second", "display.third"] as const) {
		if (values[path] && !hasI2c)
			yield fieldError(path, `needs a kind of panel that has I²C, and the ${chip} has none`);
	}
	const needed = values["display.third"] && missing("pins.panelData", "pins.panelClock");
	if (needed) yield fieldError("display.third", `needs ${needed}`);
}

freezeGenerators(checkPanels);
