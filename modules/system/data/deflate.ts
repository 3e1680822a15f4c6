// A zlib stream (RFC 1950 and 1951) of ASCII text whose beginning never changes. That is compressed
// while the image is linked, and the short end is added as it is.

export interface DeflatedStart {
	readonly buffer: ArrayBuffer;
	/** The two halves of Adler-32 so far. */
	readonly low: number;
	readonly high: number;
}

/** Deflate, with a window of 32 KB. */
const ZLIB_HEADER = 0x0178;
const WINDOW = 32_768;
const ADLER_MODULUS = 65_521;
const SHORTEST_MATCH = 4;
const LONGEST_MATCH = 257;
/** Earlier places that are tried for a match. */
const MAX_TRIES = 32;
const FIXED_BLOCK = 0b010;
const STORED_BLOCK = 0b000;
const LAST_STORED_BLOCK = 0b001;
const END_OF_BLOCK = 256;

class BitWriter {
	readonly bytes: number[] = [];
	#used = 8;

	/** The lowest bit first. */
	bits(value: number, count: number): void {
		for (let bit = 0; bit < count; bit++) {
			if (this.#used === 8) this.bytes.push(0);
			this.#used %= 8;
			this.bytes[this.bytes.length - 1] |= ((value >> bit) & 1) << this.#used++;
		}
	}

	/** Huffman codes have their highest bit first. */
	code(value: number, count: number): void {
		for (let bit = count - 1; bit >= 0; bit--) this.bits(value >> bit, 1);
	}

	/** In the fixed code (RFC 1951, 3.2.6), for ASCII, the end of a block and lengths. */
	symbol(symbol: number): void {
		if (symbol < 256) this.code(0x30 + symbol, 8);
		else if (symbol < 280) this.code(symbol - 256, 7);
		else this.code(0xc0 + symbol - 280, 8);
	}

	/** Each is a symbol for its highest bits, and then the others (3.2.5). */
	match(length: number, distance: number): void {
		const lengthBits = Math.max(0, 29 - Math.clz32(length - 3));
		this.symbol(257 + 4 * lengthBits + ((length - 3) >> lengthBits));
		this.bits(length - 3, lengthBits);
		const distanceBits = Math.max(0, 30 - Math.clz32(distance - 1));
		this.code(2 * distanceBits + ((distance - 1) >> distanceBits), 5);
		this.bits(distance - 1, distanceBits);
	}
}

/** Far too slow for a board, so call it at the top level of a module. */
export function deflateStart(text: string): DeflatedStart {
	const codes = Array.from(text, (character) => character.charCodeAt(0));
	const places = new Map<number, number[]>();
	const writer = new BitWriter();
	let [low, high, writtenUpTo] = [1, 0, 0];
	writer.bits(ZLIB_HEADER, 16);
	writer.bits(FIXED_BLOCK, 3);
	for (const [at, code] of codes.entries()) {
		if (code > 0x7f) throw new RangeError("the text must be ASCII");
		low = (low + code) % ADLER_MODULUS;
		high = (high + low) % ADLER_MODULUS;
		const key = code | (codes[at + 1] << 7) | (codes[at + 2] << 14) | (codes[at + 3] << 21);
		const earlier = places.get(key) ?? [];
		if (at === writtenUpTo) writtenUpTo += writeNext(writer, codes, at, earlier.slice(-MAX_TRIES));
		earlier.push(at);
		places.set(key, earlier);
	}
	writer.symbol(END_OF_BLOCK);
	// An empty block fills the last byte.
	writer.bits(STORED_BLOCK, 3);
	const { buffer } = Uint8Array.from([...writer.bytes, 0, 0, 0xff, 0xff]);
	return Object.freeze({ buffer: Object.freeze(buffer), low, high });
}

/** Writes the longest match, or else one character. Returns how many characters that was. */
function writeNext(writer: BitWriter, codes: number[], at: number, earlier: number[]): number {
	const most = Math.min(LONGEST_MATCH, codes.length - at);
	let best = { length: 1, from: at };
	for (const from of earlier) {
		let length = 0;
		while (length < most && codes[from + length] === codes[at + length]) length++;
		if (length >= Math.max(SHORTEST_MATCH, best.length) && at - from <= WINDOW)
			best = { length, from };
	}
	if (best.from === at) writer.symbol(codes[at]);
	else writer.match(best.length, at - best.from);
	return best.length;
}

/** The rest of the stream: up to 65,535 more bytes, and the checksum. */
export function deflateEnd({ low, high }: DeflatedStart, bytes: Uint8Array): Uint8Array {
	const { length } = bytes;
	const end = new Uint8Array(5 + length + 4);
	const view = new DataView(end.buffer);
	for (let at = 0; at < length; at++) {
		low += bytes[at];
		high += low;
	}
	end[0] = LAST_STORED_BLOCK;
	view.setUint16(1, length, true);
	view.setUint16(3, ~length, true);
	end.set(bytes, 5);
	view.setUint16(5 + length, high % ADLER_MODULUS);
	view.setUint16(7 + length, low % ADLER_MODULUS);
	return end;
}
