// A backup with its timetable is too large to hold in RAM, so its trains are taken out as they arrive.

import { concatBytes } from "signalbox/system/bytes";
import { describeError } from "signalbox/system/errors";
import { decodeUnicode } from "signalbox/system/text";
import { HttpError } from "./http";

const MAX_REST_BYTES = 8192;
/** A train can be as long as a whole timetable. Indentation does not count. */
const MAX_ITEM_UNITS = 4608;

/** Bytes that grow up to a limit. */
class Collected {
	length = 0;
	readonly #what: string;
	#bytes: Uint8Array = new Uint8Array(256);

	constructor(what: string) {
		this.#what = what;
	}

	get bytes(): Uint8Array {
		return this.#bytes.subarray(0, this.length);
	}

	add(byte: number, limit: number): void {
		if (this.length >= limit)
			throw new HttpError(413, `${this.#what} is too large: the board takes ${limit} bytes`);
		if (this.length === this.#bytes.length)
			this.#bytes = concatBytes(this.#bytes, new Uint8Array(Math.min(this.length, 1024)));
		this.#bytes[this.length++] = byte;
	}
}

/** Splits JSON, in UTF-8 or UTF-16, into the items of one list at its top level and all the rest. */
export class BackupSplitter {
	readonly #listName: string;
	readonly #onItem: (json: string) => void;
	readonly #rest = new Collected("the part of the file with the settings");
	readonly #item = new Collected("a train in the file");
	/** The bytes of a character so far; at the start, the first two, which tell the encoding. */
	#unit: number[] = [];
	#encoding: "utf-8" | "utf-16le" | "utf-16be" | undefined;
	#depth = 0;
	#isInString = false;
	#isEscaped = false;
	#isInList = false;
	/** The start of the last string at the top level, which names the member that follows it. */
	#name = "";

	constructor(listName: string, onItem: (json: string) => void) {
		this.#listName = listName;
		this.#onItem = onItem;
	}

	write(bytes: Uint8Array): void {
		for (const byte of bytes) {
			if (this.#encoding === "utf-8") this.take(byte, [byte]);
			else if (this.#unit.push(byte) === 2) this.takePair(this.#unit.splice(0));
		}
	}

	/** The file with its list emptied. */
	finish(): string {
		for (const byte of this.#unit) this.#rest.add(byte, MAX_REST_BYTES);
		return decode(this.#rest.bytes);
	}

	private takePair(pair: number[]): void {
		const [first, second] = pair;
		this.#encoding ??= encodingOf(first, second);
		if (this.#encoding === "utf-8") this.write(Uint8Array.from(pair));
		else
			this.take(
				this.#encoding === "utf-16le" ? first | (second << 8) : (first << 8) | second,
				pair,
			);
	}

	private take(code: number, bytes: readonly number[]): void {
		const mark = code < 0x80 ? String.fromCharCode(code) : "?";
		const wasInList = this.#isInList;
		const isSpace = !this.#isInString && code <= 0x20;
		const endsItem = wasInList && !this.#isInString && this.#depth === 2 && ",]".includes(mark);
		this.follow(mark);
		if (endsItem) this.endItem();
		const isItems = wasInList && this.#isInList;
		if (isItems && (endsItem || isSpace)) return;
		for (const byte of bytes) {
			if (isItems) this.#item.add(byte, MAX_ITEM_UNITS * bytes.length);
			else this.#rest.add(byte, MAX_REST_BYTES);
		}
	}

	private follow(mark: string): void {
		if (this.#isInString) {
			if (mark === '"' && !this.#isEscaped) this.#isInString = false;
			else if (this.#depth === 1 && this.#name.length <= this.#listName.length) this.#name += mark;
			this.#isEscaped = mark === "\\" && !this.#isEscaped;
		} else if (mark === '"') {
			this.#isInString = true;
			if (this.#depth === 1) this.#name = "";
		} else if (mark === "{" || mark === "[") {
			if (++this.#depth === 2) this.#isInList = mark === "[" && this.#name === this.#listName;
		} else if (mark === "}" || mark === "]") {
			if (--this.#depth < 2) this.#isInList = false;
		}
	}

	private endItem(): void {
		if (this.#item.length > 0) this.#onItem(decode(this.#item.bytes));
		this.#item.length = 0;
	}
}

/** By the mark that editors put first, or by the zero that ASCII has in UTF-16. */
function encodingOf(first: number, second: number): "utf-8" | "utf-16le" | "utf-16be" {
	if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
	return (first === 0xfe && second === 0xff) || (first === 0 && second > 0) ? "utf-16be" : "utf-8";
}

function decode(bytes: Uint8Array): string {
	let text: string | undefined;
	try {
		text = decodeUnicode(bytes);
	} catch (error) {
		throw new HttpError(413, describeError(error));
	}
	// In an unknown code page, a password could be misread without anybody noticing.
	if (text === undefined)
		throw new HttpError(400, "the file is not in UTF-8 or UTF-16: save it as UTF-8");
	return text;
}
