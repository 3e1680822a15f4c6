import type { ClockChipState } from "./i2c-chips";

/** What a test can change about a board while it runs. */
export interface Parts {
	radio: boolean;
	/** The radio is an SX1278, which has the low bands alone. */
	lowBandRadio: boolean;
	/** The radio's interrupt line is connected. */
	radioInterrupt: boolean;
	panel: boolean;
	batteryMillivolts: number;
	/** The idle level of a gated battery divider: 1 up to Heltec V3.1, 0 from V3.2. */
	batteryGateIdle: number;
	/** The chips of sensor-list.ts are on the I²C bus. */
	sensors: boolean;
	celsius: number;
	sensorMillivolts: number;
	/** A DS3231, if one is fitted. */
	clockChip: ClockChipState | undefined;
	/** The pin of `pins.jumper` is tied to ground. */
	jumper: boolean;
}

export function completeBoard(): Parts {
	return {
		radio: true,
		lowBandRadio: false,
		radioInterrupt: true,
		panel: true,
		batteryMillivolts: 3960,
		batteryGateIdle: 1,
		sensors: true,
		celsius: 21.5,
		sensorMillivolts: 1250,
		clockChip: undefined,
		jumper: false,
	};
}

/** What the owner has wired to the headers. The simulated one wires what the settings say. */
export interface Accessories {
	readonly panel: string;
	readonly panelOnSpi: boolean;
	readonly secondPanel: boolean;
	readonly thirdPanel: boolean;
	/** By the name after `pins.` in the settings. */
	readonly pins: Readonly<Record<string, number | undefined>>;
}

export function accessoriesFor(settings: Readonly<Record<string, unknown>>): Accessories {
	const panel = String(settings["display.panel"] ?? "ssd1306-128x64");
	const pins: Record<string, number> = {};
	for (const path in settings) {
		if (path.startsWith("pins.")) pins[path.slice("pins.".length)] = Number(settings[path]);
	}
	const spiOnly = panel.startsWith("ssd1325") || panel.startsWith("max7219");
	return {
		panel,
		panelOnSpi: spiOnly || settings["display.bus"] === "spi",
		secondPanel: Boolean(settings["display.second"]),
		thirdPanel: Boolean(settings["display.third"]),
		pins,
	};
}
