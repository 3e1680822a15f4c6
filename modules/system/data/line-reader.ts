import { concatBytes } from "./bytes";

const LINE_FEED = 0x0a;

/** Cuts bytes that come in pieces of any size into lines. */
export class LineReader {
	readonly #maxLength: number;
	readonly #onLine: (line: Uint8Array | undefined) => void;
	/** Undefined while the rest of an overlong line is being skipped. */
	#partial: Uint8Array | undefined = new Uint8Array(0);

	/** `onLine` gets each line with its ending, or undefined for one that is too long. */
	constructor(maxLength: number, onLine: (line: Uint8Array | undefined) => void) {
		this.#maxLength = maxLength;
		this.#onLine = onLine;
	}

	push(bytes: Uint8Array): void {
		for (let start = 0, end = 0; start < bytes.length; start = end) {
			const lineFeed = bytes.indexOf(LINE_FEED, start);
			end = lineFeed < 0 ? bytes.length : lineFeed + 1;
			const partial = this.#partial;
			const fits = partial && partial.length + end - start <= this.#maxLength;
			const line = fits ? concatBytes(partial, bytes.subarray(start, end)) : undefined;
			this.#partial = lineFeed < 0 ? line : new Uint8Array(0);
			if (line ? lineFeed >= 0 : partial) this.#onLine(line);
		}
	}
}
