import type { BatteryWiring } from "./board";
import type { Clock } from "./clock";
import type { AnalogPin } from "./io";

export interface BatteryReading {
	readonly millivolts: number;
	/** Linear from 3.0 V to 4.2 V: a rough guide for a lithium cell. */
	readonly percent: number;
}

/** The SDK scales calibrated ESP32 readings so that this voltage is full scale. */
const FULL_SCALE_MV = 2450;
const EMPTY_MV = 3000;
const FULL_MV = 4200;
/** No lithium cell runs a board below this, so none is connected. */
const ABSENT_BELOW_MV = 2500;
const MAX_AGE_MS = 30_000;

export class Battery {
	readonly #clock: Clock;
	readonly #pin: AnalogPin | undefined;
	readonly #divider: number;
	#reading: BatteryReading | undefined;
	#staleAt = 0;

	constructor(wiring: BatteryWiring | undefined, clock: Clock) {
		this.#clock = clock;
		this.#pin = wiring && new wiring.io({ pin: wiring.pin });
		this.#divider = wiring?.divider ?? 1;
	}

	/** Undefined if the board has no battery or cannot measure it. */
	read(): BatteryReading | undefined {
		const now = this.#clock.now();
		if (this.#pin && now >= this.#staleAt) {
			this.#staleAt = now + MAX_AGE_MS;
			this.#reading = this.#measure(this.#pin);
		}
		return this.#reading;
	}

	#measure(pin: AnalogPin): BatteryReading | undefined {
		const share = (pin.read() ?? 0) / ((1 << pin.resolution) - 1);
		const millivolts = Math.round(share * FULL_SCALE_MV * this.#divider);
		if (millivolts < ABSENT_BELOW_MV) return undefined;
		const percent = Math.round((100 * (millivolts - EMPTY_MV)) / (FULL_MV - EMPTY_MV));
		return { millivolts, percent: Math.min(100, Math.max(0, percent)) };
	}
}
