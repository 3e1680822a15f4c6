const CAPACITY = 64;

/** FNV-1a, of a source's address and what it said. */
export function fingerprint(source: number, bytes: Uint8Array): number {
	let hash = source ^ 0x811c9dc5;
	for (let at = 0; at < bytes.length; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
	return hash | 1;
}

/** The latest fingerprints, each until its time is up. */
export class Seen {
	readonly #prints = new Int32Array(CAPACITY);
	readonly #expiries = new Float64Array(CAPACITY);
	#next = 0;

	/** Notes it, and returns whether it was new. */
	add(print: number, now: number, lifetime: number): boolean {
		let index = this.#prints.indexOf(print);
		if (index >= 0 && this.#expiries[index] > now) return false;
		if (index < 0) index = this.#next++ % CAPACITY;
		this.#prints[index] = print;
		this.#expiries[index] = now + lifetime;
		return true;
	}
}
