// The contract of a sensor's entry. docs/contributing.md walks through one.

import type { Board } from "signalbox/system/board";
import { freezeGenerators } from "signalbox/system/generators";
import type { I2cPins } from "signalbox/system/io";
import type { I2cDevice } from "./i2c-device";
import type { Kind } from "./reading";

/** What the owner has set for one sensor. */
export interface SensorOptions {
	/** -1 for none. */
	readonly pin: number;
	/** In hex: an I²C address, or a DS18B20's code. Empty takes the only chip that there is. */
	readonly address: string;
	readonly scale: number;
	readonly offset: number;
	readonly unit: string;
	/** Millivolts. */
	readonly dry: number;
	readonly wet: number;
	readonly cleanAir: number;
	readonly inverted: boolean;
}

/** What a sensor is wired to. Whatever is opened through it is closed after the reading. */
export interface Connections {
	readonly board: Board;
	readonly options: SensorOptions;
	/** The state or the total of an input that is watched all the time. */
	readonly watched: number;
	/** The chip on the display's bus. Throws if none answers. */
	i2c(): I2cDevice;
	/** The same, as the options that one of the SDK's drivers takes. */
	busOptions(): I2cPins & { io: unknown; hz: number; address: number };
	smBusOptions(): I2cPins & { io: unknown; hz: number; address: number };
	/** These two throw if the owner has not chosen the pin. */
	pin(): number;
	triggerPin(): number;
	closeLater<T extends { close(): void }>(opened: T): T;
}

/** Yields milliseconds to wait, and returns a value for each quantity. NaN is no value. */
export type Measuring = Generator<number, number[]>;

export interface Sensor {
	/** The value of the setting `sensor.kind`. */
	readonly name: string;
	readonly title: string;
	/** In the order of the values, and of the LPP channels. Four at most. */
	readonly gives: readonly Kind[];
	/** For a chip on I²C. */
	readonly addresses?: readonly number[];
	/** For a sensor with a pin. A "shared" wire is a "two-way" one that several sensors may be on. */
	readonly wire?: "input" | "switch" | "two-way" | "shared";
	/** Those that matter for it, beside its pin or its address. */
	readonly options?: readonly (keyof SensorOptions)[];
	/** Its pin is watched between readings, and in sleep. */
	readonly watches?: "state" | "pulses";
	/** Milliseconds that it needs after the power pin has gone on. */
	readonly startUpTime?: number;
	/** No two such sensors can measure at once. */
	readonly takesTurns?: boolean;
	/** Tells it from other chips that may have its address. */
	isAt?(device: I2cDevice): boolean;
	/** What it throws is shown as a fault. */
	measure(connections: Connections): Measuring;
}

/** Freezes the entry, so that it stays in flash. */
export function defineSensor(sensor: Sensor): Sensor {
	freezeGenerators(sensor.measure as unknown as { prototype: object });
	return Object.freeze(sensor, true);
}
