// Aosong's AHT10 and AHT20, each from its data sheet.

import type { I2cChip } from "./i2c-chips";
import { addressOr, crc8, overCable, Refusal, type Surroundings } from "./sensor-model";

const [BUSY, CALIBRATED] = [0x80, 0x08];

abstract class Aht implements I2cChip {
	readonly address: number;
	protected abstract readonly calibrate: number;
	protected abstract readonly measuringMs: number;
	readonly #around: Surroundings;
	#isCalibrated = false;
	#readyAt = 0;
	#data = [0, 0, 0, 0, 0];
	/** What it gives until a measurement has ended. */
	#before = this.#data;

	constructor(around: Surroundings) {
		this.address = addressOr(around, 0x38);
		this.#around = around;
	}

	write([command, first, second]: Uint8Array): void {
		const { parts, now, violation } = this.#around;
		if (command === this.calibrate) {
			this.#isCalibrated = (first & CALIBRATED) !== 0;
			return;
		}
		if (command !== 0xac || first !== 0x33 || second !== 0) throw new Refusal();
		if (!this.#isCalibrated) violation("AHT: told to measure before it was calibrated");
		const wet = Math.min(0xfffff, Math.round((2 ** 20 * parts.humidity) / 100));
		const warm = Math.round((2 ** 20 * (parts.celsius + 50)) / 200);
		const bytes = [wet >> 12, wet >> 4, (wet << 4) | (warm >> 16), warm >> 8, warm];
		this.#before = this.#data;
		this.#data = bytes.map((byte) => byte & 0xff);
		this.#readyAt = now() + this.measuringMs;
	}

	read(length: number): Uint8Array {
		const isBusy = this.#around.now() < this.#readyAt;
		const status = (isBusy ? BUSY : 0) | (this.#isCalibrated ? CALIBRATED : 0);
		const bytes = [status, ...(isBusy ? this.#before : this.#data)];
		return overCable(this.#around.parts, [...bytes, this.lastByte(bytes)]).slice(0, length);
	}

	protected abstract lastByte(bytes: readonly number[]): number;
}

export class Aht10 extends Aht {
	protected readonly calibrate = 0xe1;
	protected readonly measuringMs = 75;

	/** It has no CRC. */
	protected lastByte(): number {
		return 0xff;
	}
}

export class Aht20 extends Aht {
	protected readonly calibrate = 0xbe;
	protected readonly measuringMs = 80;

	protected lastByte(bytes: readonly number[]): number {
		return crc8(bytes);
	}
}
