// The stand-in for the SDK's `crc`.

function reflect(byte: number): number {
	return Number.parseInt([...byte.toString(2).padStart(8, "0")].reverse().join(""), 2);
}

export class CRC8 {
	readonly #polynomial: number;
	readonly #initial: number;
	readonly #reflects: readonly [input: boolean, output: boolean];
	#crc: number;

	constructor(polynomial: number, initial = 0, reflectsInput = false, reflectsOutput = false) {
		this.#polynomial = polynomial;
		this.#initial = this.#crc = initial;
		this.#reflects = [reflectsInput, reflectsOutput];
	}

	/** It goes on from the call before, until `reset`. */
	checksum(bytes: Uint8Array): number {
		for (const byte of bytes) {
			this.#crc ^= this.#reflects[0] ? reflect(byte) : byte;
			for (let bit = 0; bit < 8; bit++)
				this.#crc = ((this.#crc << 1) ^ (this.#crc & 0x80 ? this.#polynomial : 0)) & 0xff;
		}
		return this.#reflects[1] ? reflect(this.#crc) : this.#crc;
	}

	reset(): this {
		this.#crc = this.#initial;
		return this;
	}
}
