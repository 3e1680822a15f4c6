import type { Board } from "signalbox/system/board";
import type { I2cPins } from "signalbox/system/io";

export interface Reading {
	/** Temperature is in °C, pressure in Pa and voltage in mV. A level is 0 or 1. */
	readonly kind: "temperature" | "pressure" | "voltage" | "level";
	readonly value: number;
}

/** What a sensor can be wired to. */
export interface Connections {
	readonly board: Board;
	/** The display's bus for one of the board's I²C classes. It is closed after the sensor, whatever happens. */
	i2c<Io>(io: Io): I2cPins & { io: Io };
	/** Throws if the owner has not chosen one. */
	pin(): number;
}

/** An open sensor. Either method may throw, if the chip has gone. */
export interface Probe {
	read(): Reading[];
	close(): void;
}

export interface Sensor {
	/** The value of the setting `sensor.kind`. */
	readonly name: string;
	/** Its pin needs a pull-up. */
	readonly isSwitch?: boolean;
	/** Called a tenth of a second before each reading. What it throws is shown as a fault. */
	open(connections: Connections): Probe;
}
