/** How a board is wired, by GPIO number. Kept apart from the providers, which are tested against it. */
export interface Wiring {
	readonly spi: { clock: number; miso: number; mosi: number; select: number };
	readonly radio: { reset: number; dio0: number };
	readonly i2c: { data: number; clock: number };
	readonly panelReset?: number;
	/** Low powers the panel and the battery divider. */
	readonly vext?: number;
	readonly button?: number;
	readonly battery?: { pin: number; divider: number };
	/** Pins that serve the flash, beyond GPIO6 to GPIO11. */
	readonly flashPins?: readonly number[];
}

export const WIRINGS: Readonly<Record<string, Wiring>> = {
	"heltec-v2": {
		spi: { clock: 5, miso: 19, mosi: 27, select: 18 },
		radio: { reset: 14, dio0: 26 },
		i2c: { data: 4, clock: 15 },
		panelReset: 16,
		vext: 21,
		button: 0,
		battery: { pin: 37, divider: 3.2 },
	},
	"lilygo-t3": {
		spi: { clock: 5, miso: 19, mosi: 27, select: 18 },
		radio: { reset: 23, dio0: 26 },
		i2c: { data: 21, clock: 22 },
		battery: { pin: 35, divider: 2 },
		flashPins: [16, 17],
	},
};
