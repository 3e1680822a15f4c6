export type RadioWires =
	| { chip: "sx1276"; reset: number; dio0: number }
	| {
			chip: "sx1262";
			reset: number;
			dio1: number;
			busy: number;
			/** Volts. Without it, the module has a crystal. */
			tcxo?: number;
			/** Without them, DIO2 drives the antenna switch. */
			switchPins?: { rx: number; tx: number };
			lacksInductor?: boolean;
	  };

/** How a board is wired, by GPIO number. Kept apart from the providers, which are tested against it. */
export interface Wiring {
	readonly s3?: boolean;
	/** 4 unless given, which holds one firmware. */
	readonly flashMegabytes?: 8;
	readonly spi: { clock: number; miso: number; mosi: number; select: number };
	readonly radio: RadioWires;
	readonly i2c: { data: number; clock: number };
	readonly panelReset?: number;
	/** Low powers the panel, and a battery divider that has no gate of its own. */
	readonly vext?: number;
	readonly axp192?: boolean;
	readonly button?: number;
	readonly led?: { pin: number; litAt: number };
	readonly battery?: { pin: number; divider: number; gate?: number };
	readonly gps?: number;
	readonly gpsCommands?: number;
	/** Pins that serve the flash, beyond the processor's usual ones. */
	readonly flashPins?: readonly number[];
	/** A slot's CS, MOSI, SCK and MISO. */
	readonly card?: readonly number[];
}

export function firmwareSlots({ flashMegabytes }: Wiring): number {
	return flashMegabytes === 8 ? 2 : 1;
}

const COMMON_SPI = { clock: 5, miso: 19, mosi: 27, select: 18 };

const T_BEAM: Omit<Wiring, "radio"> = {
	spi: COMMON_SPI,
	i2c: { data: 21, clock: 22 },
	axp192: true,
	button: 38,
	led: { pin: 4, litAt: 0 },
	gps: 34,
	gpsCommands: 12,
	flashPins: [16, 17],
};

export const WIRINGS: Readonly<Record<string, Wiring>> = {
	"heltec-v2": {
		flashMegabytes: 8,
		spi: COMMON_SPI,
		radio: { chip: "sx1276", reset: 14, dio0: 26 },
		i2c: { data: 4, clock: 15 },
		panelReset: 16,
		vext: 21,
		button: 0,
		led: { pin: 25, litAt: 1 },
		battery: { pin: 37, divider: 3.2 },
	},
	"heltec-v3": {
		flashMegabytes: 8,
		s3: true,
		spi: { clock: 9, miso: 11, mosi: 10, select: 8 },
		radio: { chip: "sx1262", reset: 12, dio1: 14, busy: 13, tcxo: 1.8 },
		i2c: { data: 17, clock: 18 },
		panelReset: 21,
		vext: 36,
		button: 0,
		led: { pin: 35, litAt: 1 },
		battery: { pin: 1, divider: 4.9, gate: 37 },
	},
	"lilygo-t3": {
		spi: COMMON_SPI,
		radio: { chip: "sx1276", reset: 23, dio0: 26 },
		i2c: { data: 21, clock: 22 },
		led: { pin: 25, litAt: 1 },
		battery: { pin: 35, divider: 2 },
		flashPins: [16, 17],
		card: [13, 15, 14, 2],
	},
	"ttgo-v1": {
		spi: COMMON_SPI,
		radio: { chip: "sx1276", reset: 14, dio0: 26 },
		i2c: { data: 4, clock: 15 },
		panelReset: 16,
		vext: 21,
		button: 0,
		led: { pin: 2, litAt: 1 },
	},
	"t-beam": { ...T_BEAM, radio: { chip: "sx1276", reset: 23, dio0: 26 } },
	"t-beam-sx1262": {
		...T_BEAM,
		radio: { chip: "sx1262", reset: 23, dio1: 33, busy: 32, tcxo: 1.8 },
	},
	template: {
		spi: { clock: 18, miso: 19, mosi: 23, select: 5 },
		radio: {
			chip: "sx1262",
			reset: 27,
			dio1: 33,
			busy: 32,
			switchPins: { rx: 14, tx: 13 },
			lacksInductor: true,
		},
		i2c: { data: 21, clock: 22 },
		button: 0,
		led: { pin: 2, litAt: 1 },
	},
};
