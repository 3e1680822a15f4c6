import { closeSync, openSync, readSync } from "node:fs";

export interface Found {
	readonly line: number;
	readonly event: unknown;
}

const CHUNK_BYTES = 65_536;
const MAX_EVENT_CHARACTERS = 4_000_000;

/** The events of one JSON value, a list of them, or any number one after the other, with their lines. */
export function* eventsIn(path: string): Generator<Found> {
	const splitter = new Splitter();
	for (const text of textOf(path)) yield* splitter.push(text);
	splitter.end();
}

function* textOf(path: string): Generator<string> {
	const file = openSync(path, "r");
	const buffer = Buffer.alloc(CHUNK_BYTES);
	let decoder: InstanceType<typeof TextDecoder> | undefined;
	try {
		for (let length = 1; length > 0; ) {
			length = readSync(file, buffer);
			const bytes = buffer.subarray(0, length);
			decoder ??= new TextDecoder(encodingOf(bytes), { fatal: true });
			yield decode(decoder, bytes);
		}
	} finally {
		closeSync(file);
	}
}

function encodingOf(start: Buffer): string {
	const mark = start.length >= 2 ? start.readUInt16BE() : 0x2020;
	if (mark === 0xfeff || mark >> 8 === 0) return "utf-16be";
	return mark === 0xfffe || (mark & 0xff) === 0 ? "utf-16le" : "utf-8";
}

/** No bytes mean the end of the file. */
function decode(decoder: InstanceType<typeof TextDecoder>, bytes: Buffer): string {
	try {
		return decoder.decode(bytes, { stream: bytes.length > 0 });
	} catch {
		throw new Error("it is not in UTF-8 or UTF-16: save it as UTF-8");
	}
}

/** Cuts text that comes in pieces where an event ends, so that only one is held at a time. */
class Splitter {
	/** The text of the event under way, and the line on which that text begins. */
	#pending = "";
	#line = 1;
	/** Brackets that are open within the event. */
	#depth = 0;
	#inList = false;
	#inString = false;
	#escaped = false;

	*push(text: string): Generator<Found> {
		let start = 0;
		for (let at = 0; at < text.length; at++) {
			const character = text[at];
			if (this.#inString || character === '"') this.#followString(character);
			else if (this.#depth === 0 && this.#belongsToList(character)) {
				yield* this.#take(text.slice(start, at));
				this.#inList = character !== "]";
				start = at + 1;
			} else if (character === "{" || character === "[") this.#depth++;
			else if ((character === "}" || character === "]") && --this.#depth <= 0) {
				yield* this.#take(text.slice(start, at + 1));
				start = at + 1;
			}
		}
		this.#pending += text.slice(start);
		if (this.#pending.length > MAX_EVENT_CHARACTERS)
			throw new Error(
				`after line ${this.#line}, an event is longer than ${MAX_EVENT_CHARACTERS} characters`,
			);
	}

	end(): void {
		if (this.#inList || this.#pending.trim() !== "")
			throw new Error(`after line ${this.#line}, it is not whole JSON`);
	}

	#belongsToList(character: string): boolean {
		return this.#inList ? character === "," || character === "]" : character === "[";
	}

	#followString(character: string): void {
		if (character === '"' && !this.#escaped) this.#inString = !this.#inString;
		this.#escaped = character === "\\" && !this.#escaped;
	}

	*#take(rest: string): Generator<Found> {
		const text = this.#pending + rest;
		const json = text.trimStart();
		const line = this.#line + countLineEnds(text.slice(0, text.length - json.length));
		this.#pending = "";
		this.#line = line + countLineEnds(json);
		if (json !== "") yield { line, event: parse(json, line) };
	}
}

function countLineEnds(text: string): number {
	return text.split("\n").length - 1;
}

function parse(text: string, line: number): unknown {
	try {
		return JSON.parse(text);
	} catch (error) {
		throw new Error(
			`from line ${line}, it is not JSON: ${(error as Error).message.split("\n")[0]}`,
		);
	}
}
