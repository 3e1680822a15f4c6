import type { I2cChip } from "./i2c-chips";
import { addressOr, type Surroundings } from "./sensor-model";

const [POWER_ON, ONE_TIME_HIGH_RESOLUTION] = [0x01, 0x20];
const MEASURING_MS = 180;

/** Rohm's BH1750FVI. Until a measurement has ended, it gives the one before, or 0. */
export class Bh1750 implements I2cChip {
	readonly address: number;
	readonly #around: Surroundings;
	#isOn = false;
	#counts = 0;
	#readyAt = Number.POSITIVE_INFINITY;

	constructor(around: Surroundings) {
		this.address = addressOr(around, 0x23);
		this.#around = around;
	}

	write(bytes: Uint8Array): void {
		const { now, violation } = this.#around;
		if (bytes.length !== 1) violation("BH1750: it takes one instruction in each transfer");
		if (bytes[0] === ONE_TIME_HIGH_RESOLUTION && this.#isOn) this.#readyAt = now() + MEASURING_MS;
		else if (bytes[0] !== POWER_ON) violation(`BH1750: instruction ${bytes[0]} is not expected`);
		this.#isOn = bytes[0] === POWER_ON;
	}

	read(length: number): Uint8Array {
		const { now, parts } = this.#around;
		if (now() >= this.#readyAt) this.#counts = Math.min(0xffff, Math.round(1.2 * parts.lux));
		return Uint8Array.of(this.#counts >> 8, this.#counts).slice(0, length);
	}
}
