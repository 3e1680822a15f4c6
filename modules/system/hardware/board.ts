import type {
	AnalogOptions,
	DigitalClass,
	I2cOptions,
	PinOptions,
	SerialClass,
	SMBusClass,
	SpiOptions,
} from "./io";

export interface SX127xWiring {
	readonly chip: "sx127x";
	readonly spi: SpiOptions;
	readonly reset: PinOptions;
	readonly dio0: PinOptions;
}

export interface SX126xWiring {
	readonly chip: "sx126x";
	readonly spi: SpiOptions;
	readonly reset: PinOptions;
	readonly dio1: PinOptions;
	readonly busy: PinOptions;
	/** Volts on DIO3, if the module has a TCXO and not a crystal. */
	readonly tcxoVoltage?: number;
	/** DIO2, or two pins that are high while their direction is in use. */
	readonly antennaSwitch: "dio2" | { readonly receive: PinOptions; readonly transmit: PinOptions };
	/** "ldo" for modules without the inductor that the DC-DC converter needs. */
	readonly regulator?: "dcdc" | "ldo";
}

export type RadioWiring = SX127xWiring | SX126xWiring;

export interface DisplayWiring {
	/** Sensors, a clock chip and a power chip share this bus. */
	readonly i2c: I2cOptions;
	readonly reset?: PinOptions;
}

export interface BatteryWiring extends AnalogOptions {
	/** Battery voltage over the voltage at the pin. */
	readonly divider: number;
	/** Connects the divider while driven against its idle level, which varies between revisions. */
	readonly enable?: PinOptions;
}

/** A microSD card on SPI. `out` is MOSI. */
export interface CardPins {
	readonly select: number;
	readonly out: number;
	readonly clock: number;
	readonly in: number;
}

/** What a board's `host/provider` says about it. */
export interface BoardDescription {
	/** `~signalbox:`, the folder's name and `~`. An update is checked for these very bytes. */
	readonly tag: string;
	readonly processor: "esp32" | "esp32s3";
	readonly radio: RadioWiring;
	readonly display: DisplayWiring;
	/** Held low to power the display and the battery divider ("Vext"). */
	readonly peripheralPower?: PinOptions;
	/** Supplies the radio on LDO2, the GPS on LDO3 and the display on DCDC1. */
	readonly powerChip?: "axp192";
	/** Low while pressed. */
	readonly button?: PinOptions;
	readonly led?: PinOptions & { readonly activeLow?: boolean };
	readonly battery?: BatteryWiring;
	/** Where a built-in GPS receiver's NMEA arrives. */
	readonly gpsPin?: number;
	/** Where it takes commands, if it is a u-blox. */
	readonly gpsCommandPin?: number;
	/** A built-in slot. */
	readonly card?: CardPins;
	/** Pins on the headers that the owner may use. */
	readonly freePins: readonly number[];
}

export interface IoClasses {
	readonly Analog: AnalogOptions["io"];
	readonly Digital: DigitalClass;
	readonly I2C: I2cOptions["io"];
	readonly Serial: SerialClass;
	readonly SMBus: SMBusClass;
	readonly SPI: SpiOptions["io"];
}

export interface Board extends BoardDescription {
	readonly model: string;
	readonly io: IoClasses;
}

/** The ECMA-419 `device` object of a board. */
export interface Device {
	readonly io: IoClasses;
	readonly board: Board;
}
