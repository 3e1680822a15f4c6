// Whole numbers in seven bits to a byte, the lowest first. They may be wider than 32 bits.

export function zigzag(difference: number): number {
	return (difference << 1) ^ (difference >> 31);
}

export function varintLength(value: number): number {
	let length = 1;
	for (let limit = 0x80; value >= limit; limit *= 0x80) length++;
	return length;
}

const MAX_VARINT_LENGTH = 7;

export class VarintWriter {
	readonly #bytes: Uint8Array;
	#length = 0;

	/** It has room for this many numbers. */
	constructor(count: number) {
		this.#bytes = new Uint8Array(MAX_VARINT_LENGTH * count);
	}

	get bytes(): Uint8Array {
		return this.#bytes.subarray(0, this.#length);
	}

	write(value: number): void {
		let rest = value;
		for (; rest > 0x7f; rest = Math.floor(rest / 0x80)) this.#bytes[this.#length++] = rest | 0x80;
		this.#bytes[this.#length++] = rest;
	}

	/** Each value's change in zigzag, from 0 on. Most take one byte, which is written without a call. */
	writeChanges(values: ArrayLike<number>): void {
		const [bytes, count] = [this.#bytes, values.length];
		let before = 0;
		for (let index = 0; index < count; index++) {
			const change = values[index] - before;
			const code = (change << 1) ^ (change >> 31);
			if (code < 0x80) bytes[this.#length++] = code;
			else this.write(code);
			before += change;
		}
	}

	/** A rise is written as twice itself less one, and a run of zeros as twice its length less two. */
	writeRises(rises: ArrayLike<number>): void {
		let zeros = 0;
		for (let index = 0, count = rises.length; index < count; index++) {
			if (rises[index] === 0) {
				zeros++;
				continue;
			}
			if (zeros > 0) this.write(2 * zeros - 2);
			this.write(2 * rises[index] - 1);
			zeros = 0;
		}
		if (zeros > 0) this.write(2 * zeros - 2);
	}
}

export class VarintReader {
	readonly #bytes: Uint8Array;
	#at: number;
	#isDamaged = false;

	constructor(bytes: Uint8Array, start: number) {
		this.#bytes = bytes;
		this.#at = start;
	}

	get hasMore(): boolean {
		return this.#at < this.#bytes.length;
	}

	/** What was read was sound, and ended with the last byte. */
	get isWhole(): boolean {
		return !this.#isDamaged && this.#at === this.#bytes.length;
	}

	read(): number {
		let byte = this.#bytes[this.#at++];
		if (byte < 0x80) return byte;
		let value = byte & 0x7f;
		for (let scale = 0x80; byte > 0x7f; scale *= 0x80) {
			byte = this.#bytes[this.#at++];
			value += (byte & 0x7f) * scale;
		}
		return value;
	}

	/** Running sums of zigzag changes. Most take one byte, which is read without a call, for speed. */
	readChanges(count: number): Float64Array {
		const [bytes, values] = [this.#bytes, new Float64Array(count)];
		let [at, value] = [this.#at, 0];
		for (let index = 0; index < count; index++) {
			let code = bytes[at++];
			if (code > 0x7f) {
				this.#at = at - 1;
				code = this.read();
				at = this.#at;
			}
			value += code % 2 ? -(code + 1) / 2 : code / 2;
			values[index] = value;
		}
		this.#at = at;
		return values;
	}

	/** A first value and then its rises, as `count` running sums. */
	readCounts(count: number): Float64Array {
		let value = this.read();
		const values = new Float64Array(count).fill(value);
		let index = 1;
		while (index < count) {
			const code = this.read();
			if (code % 2) {
				value += (code + 1) / 2;
				values.fill(value, index++);
			} else index += code / 2 + 1;
		}
		if (index !== count) this.#isDamaged = true;
		return values;
	}

	readRises(count: number): Float64Array {
		const rises = new Float64Array(count);
		let index = 0;
		while (index < count) {
			const code = this.read();
			if (code % 2) rises[index++] = (code + 1) / 2;
			else index += code / 2 + 1;
		}
		if (index !== count) this.#isDamaged = true;
		return rises;
	}
}
