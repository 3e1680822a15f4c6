import type { AnalogOptions, DigitalClass, I2cOptions, PinOptions, SpiOptions } from "./io";

export interface RadioWiring {
	readonly chip: "sx127x";
	readonly spi: SpiOptions;
	readonly reset: PinOptions;
	readonly dio0: PinOptions;
}

export interface DisplayWiring {
	readonly i2c: I2cOptions;
	readonly reset?: PinOptions;
}

export interface BatteryWiring extends AnalogOptions {
	/** Battery voltage over the voltage at the pin. */
	readonly divider: number;
}

/** What a board's `host/provider` says about it, as `device.board`. */
export interface Board {
	readonly model: string;
	readonly radio: RadioWiring;
	readonly display: DisplayWiring;
	/** Held low to power the display and the battery divider ("Vext"). */
	readonly peripheralPower?: PinOptions;
	/** Low while pressed. */
	readonly button?: PinOptions;
	readonly battery?: BatteryWiring;
}

export interface IoClasses {
	readonly Analog: AnalogOptions["io"];
	readonly Digital: DigitalClass;
	readonly I2C: I2cOptions["io"];
	readonly SPI: SpiOptions["io"];
}

/** The ECMA-419 `device` object of a board. */
export interface Device {
	readonly io: IoClasses;
	readonly board: Board;
}

/** Builds a provider's default export. This is where the SDK's IO classes take on our types. */
export function defineDevice(
	sdkClasses: Record<keyof IoClasses, unknown>,
	describe: (io: IoClasses) => Board,
): Device {
	const io = sdkClasses as IoClasses;
	return Object.freeze({ io, board: describe(io) }, true);
}
