import { digestOf } from "signalbox/system/digest";

const CAPACITY = 64;

/** Of a source's address and what it said. The SDK's digest runs in C, which a loop here would not. */
export function fingerprint(source: number, bytes: Uint8Array): number {
	return (new Int32Array(digestOf("SHA1", bytes).buffer)[0] ^ (source << 1) ^ (source >>> 31)) | 1;
}

/** The latest fingerprints, each until its time is up. */
export class Seen {
	/** The fingerprints, and after them their expiries in seconds. */
	readonly #entries: Int32Array;
	#next = 0;

	constructor(capacity = CAPACITY) {
		this.#entries = new Int32Array(2 * capacity);
	}

	/** Notes it, and returns whether it was new. */
	add(print: number, now: number, lifetime: number): boolean {
		const entries = this.#entries;
		const capacity = entries.length / 2;
		let index = entries.lastIndexOf(print | 0, capacity - 1);
		if (index >= 0 && 1000 * entries[capacity + index] > now) return false;
		if (index < 0) index = this.#next++ % capacity;
		entries[index] = print;
		entries[capacity + index] = (now + lifetime) / 1000;
		return true;
	}
}
