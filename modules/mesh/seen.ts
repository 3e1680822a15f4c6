import { digestOf } from "signalbox/system/digest";

const CAPACITY = 64;

/** Of a source's address and what it said. The SDK's digest runs in C, which a loop here would not. */
export function fingerprint(source: number, bytes: Uint8Array): number {
	return (new Int32Array(digestOf("SHA1", bytes).buffer)[0] ^ (source << 1) ^ (source >>> 31)) | 1;
}

/** The latest fingerprints, each until its time is up. */
export class Seen {
	readonly #prints = new Int32Array(CAPACITY);
	/** In seconds. */
	readonly #expiries = new Uint32Array(CAPACITY);
	#next = 0;

	/** Notes it, and returns whether it was new. */
	add(print: number, now: number, lifetime: number): boolean {
		let index = this.#prints.indexOf(print);
		if (index >= 0 && 1000 * this.#expiries[index] > now) return false;
		if (index < 0) index = this.#next++ % CAPACITY;
		this.#prints[index] = print;
		this.#expiries[index] = (now + lifetime) / 1000;
		return true;
	}
}
