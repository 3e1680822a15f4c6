import type { LoRaSignal } from "./lora-signal";
import type { Accessories, FittedSensor, Parts } from "./parts";
import type { Scheduler, Violation } from "./scheduler";
import type { Wiring } from "./wiring";

export interface BusCounters {
	i2cBytes: number;
	i2cTransactions: number;
	spiBytes: number;
	spiTransactions: number;
}

export interface CircuitOptions {
	readonly wiring: Wiring;
	readonly scheduler: Scheduler;
	readonly violation: Violation;
	readonly parts: Parts;
	readonly accessories: Accessories;
	/** Those that the settings name now. */
	fittedSensors(): readonly FittedSensor[];
	readonly counters: BusCounters;
	/** Runs a callback when the firmware's event loop is next free. */
	post(callback: () => void): void;
	/** Whether the pin is cut off from the GPIO controller. */
	readsLow?(pin: number): boolean;
	radiate(signal: LoRaSignal): void;
	/** From 0 up to 1. */
	noise(): number;
}

export function zeroCounters(): BusCounters {
	return { i2cBytes: 0, i2cTransactions: 0, spiBytes: 0, spiTransactions: 0 };
}
