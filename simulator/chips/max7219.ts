// A chain of MAX7219s on "FC-16" 8×8 modules: a digit is a row, and data enters on the right.

import { drawPicture, type Picture } from "./panel-model";
import type { Violation } from "./scheduler";

const DECODE_MODE = 9;
const INTENSITY = 10;
const SCAN_LIMIT = 11;
const SHUTDOWN = 12;
const DISPLAY_TEST = 15;

export class Max7219Chain {
	readonly maxSpiHz = 10e6;
	readonly #violation: Violation;
	/** From the left. The digits are undefined at power-up. */
	readonly #modules: Uint8Array[];
	#shifted: number[];
	#sinceLoad = 0;

	constructor(count: number, violation: Violation) {
		this.#violation = violation;
		this.#modules = Array.from({ length: count }, () => new Uint8Array(16).fill(0x5a, 1, 9));
		this.#shifted = new Array(2 * count).fill(0);
	}

	get on(): boolean {
		return this.#modules[0][SHUTDOWN] === 1;
	}

	get contrast(): number {
		return this.#modules[0][INTENSITY] * 17;
	}

	/** The chips shift whatever LOAD does, so they take in other chips' traffic too. */
	shift(bytes: Uint8Array, loading: boolean): void {
		this.#shifted = [...this.#shifted, ...bytes].slice(-this.#shifted.length);
		if (loading) this.#sinceLoad += bytes.length;
	}

	/** LOAD rises. */
	latch(): void {
		if (this.#sinceLoad > 0 && this.#sinceLoad !== this.#shifted.length) {
			this.#violation(`MAX7219: ${this.#sinceLoad} bytes for a chain of ${this.#modules.length}`);
		}
		this.#sinceLoad = 0;
		for (const [index, registers] of this.#modules.entries()) {
			const [register, value] = this.#shifted.slice(2 * index);
			if (register === DECODE_MODE && value !== 0)
				this.#violation("MAX7219: a matrix has no decoding");
			if (register === INTENSITY && value > 15)
				this.#violation("MAX7219: the intensity has four bits");
			registers[register & 15] = value;
		}
	}

	picture(): Picture {
		return drawPicture(8 * this.#modules.length, 8, (x, y) => {
			const registers = this.#modules[x >> 3];
			if (registers[DISPLAY_TEST] & 1) return 1;
			const scanned = registers[SHUTDOWN] & 1 && y <= (registers[SCAN_LIMIT] & 7);
			return scanned ? (registers[y + 1] >> (7 - (x & 7))) & 1 : 0;
		});
	}
}
