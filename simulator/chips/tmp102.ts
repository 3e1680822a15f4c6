import type { I2cChip } from "./i2c-chips";
import { addressOr, type Surroundings } from "./sensor-model";

export class Tmp102 implements I2cChip {
	readonly address: number;
	readonly #air: { celsius: number };
	/** Temperature, configuration and the two limits. */
	readonly #words = [0, 0x60a0, 0x4b00, 0x5000];
	#pointer = 0;

	constructor(around: Surroundings) {
		this.address = addressOr(around, 0x48);
		this.#air = around.parts;
	}

	write(bytes: Uint8Array): void {
		this.#pointer = bytes[0] & 3;
		if (bytes.length === 3) this.#words[this.#pointer] = (bytes[1] << 8) | bytes[2];
	}

	read(length: number): Uint8Array {
		this.#words[0] = Math.round(this.#air.celsius * 16) << 4;
		return Uint8Array.of(this.#words[this.#pointer] >> 8, this.#words[this.#pointer]).slice(
			0,
			length,
		);
	}
}
