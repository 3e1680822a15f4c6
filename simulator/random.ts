import { createHash } from "node:crypto";

/** A repeatable stream of random numbers (a 32-bit xorshift128). */
export class Random {
	readonly #name: string;
	readonly #state: Uint32Array;

	constructor(seed: string | number) {
		this.#name = String(seed);
		const digest = createHash("sha256").update(this.#name).digest();
		this.#state = Uint32Array.from([0, 4, 8, 12], (offset) => digest.readUInt32LE(offset));
	}

	/** A separate stream, so that one part's draws do not shift another's. */
	fork(name: string): Random {
		return new Random(`${this.#name}/${name}`);
	}

	/** At least 0 and below 1. */
	fraction(): number {
		const state = this.#state;
		const mixed = state[0] ^ (state[0] << 11);
		state.copyWithin(0, 1);
		state[3] ^= (state[3] >>> 19) ^ mixed ^ (mixed >>> 8);
		return state[3] / 2 ** 32;
	}

	below(limit: number): number {
		return Math.floor(this.fraction() * limit);
	}

	bytes(length: number): Buffer {
		return Buffer.from(Array.from({ length }, () => this.below(256)));
	}
}
