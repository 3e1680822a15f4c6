import type { Clock } from "signalbox/system/clock";
import type { BatteryWiring } from "./board";
import { type AnalogPin, type DigitalPin, openOutput, readMillivolts } from "./io";

export interface BatteryReading {
	readonly millivolts: number;
	readonly percent: number;
}

const EMPTY_MV = 3000;
const FULL_MV = 4200;
/** No lithium cell runs a board below this, so none is connected. */
const ABSENT_BELOW_MV = 2500;
const MAX_AGE_MS = 30_000;

/** Linear from 3.0 V to 4.2 V: a rough guide for a lithium cell. */
export function chargeOf(millivolts: number): number {
	const percent = Math.round((100 * (millivolts - EMPTY_MV)) / (FULL_MV - EMPTY_MV));
	return Math.min(100, Math.max(0, percent));
}

/** Returns a function that measures the battery through its divider, in millivolts. */
export function openDivider({ io, pin, divider, enable }: BatteryWiring): () => number {
	const input: AnalogPin = new io({ pin });
	let idle = 0;
	let gate: DigitalPin | undefined;
	if (enable) {
		const probe = new enable.io({ pin: enable.pin, mode: enable.io.Input });
		idle = probe.read();
		probe.close();
		gate = openOutput(enable, idle);
	}
	return () => {
		gate?.write(1 - idle);
		const millivolts = Math.round(readMillivolts(input) * divider);
		gate?.write(idle);
		return millivolts;
	};
}

export class Battery {
	readonly #clock: Clock;
	readonly #measure: () => number | undefined;
	#reading: BatteryReading | undefined;
	#staleAt = 0;

	constructor(measure: () => number | undefined, clock: Clock) {
		this.#clock = clock;
		this.#measure = measure;
	}

	/** Undefined if the board has no battery or cannot measure it. */
	read(): BatteryReading | undefined {
		const now = this.#clock.now();
		if (now < this.#staleAt) return this.#reading;
		this.#staleAt = now + MAX_AGE_MS;
		this.#reading = undefined;
		try {
			const millivolts = this.#measure() ?? 0;
			if (millivolts >= ABSENT_BELOW_MV)
				this.#reading = { millivolts, percent: chargeOf(millivolts) };
		} catch {
			// A power chip that does not answer now may do so next time.
		}
		return this.#reading;
	}
}
