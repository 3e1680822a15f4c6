import { findPanel } from "signalbox/display/panel-list";
import { LORAWAN_SETTINGS } from "signalbox/links/lorawan/settings";
import { REGION_SETTINGS } from "signalbox/links/region-settings";
import { subBandCount } from "signalbox/lorawan/channels";
import { findRegion } from "signalbox/lorawan/region-list";
import { POWER_SETTINGS } from "signalbox/roles/common/power-settings";
import { type PinPath, WIRING_SETTINGS } from "signalbox/roles/common/wiring";
import { CHAT_SETTINGS } from "signalbox/roles/mesh/settings";
import { NO_PIN } from "signalbox/settings/fields";
import { type FieldError, fieldError, type SettingsReader } from "signalbox/settings/settings";
import type { Board } from "signalbox/system/board";
import { freezeGenerators } from "signalbox/system/generators";
import { isOnSpi, PANEL_SETTINGS } from "signalbox/ui/display-settings";
import { checkPins } from "./pin-check";
import { SYSTEM_SETTINGS } from "./system-settings";

export function crossCheck(
	read: SettingsReader,
	board: Board,
	isNew?: (path: string) => boolean,
): FieldError[] {
	const errors = [...checkPins(read, board, isNew), ...checkPanels(read)];
	const lorawan = read(LORAWAN_SETTINGS);
	const region = findRegion(read(REGION_SETTINGS)["lorawan.region"]);
	const subBands = region ? subBandCount(region) : 0;
	if (subBands > 0 && lorawan["lorawan.subBand"] > subBands) {
		errors.push(fieldError("lorawan.subBand", `must be from 0 to ${subBands} in ${region?.name}`));
	}
	if (lorawan["lorawan.class"] === "C" && read(POWER_SETTINGS)["power.sleep"]) {
		errors.push(fieldError("power.sleep", "cannot be on in class C, which listens all the time"));
	}
	if (read(CHAT_SETTINGS)["mesh.guests"] && read(SYSTEM_SETTINGS)["system.password"] === "") {
		const why =
			"needs a password of your own first, since guests are given the board's to join its Wi-Fi";
		errors.push(fieldError("mesh.guests", why));
	}
	return errors;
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
