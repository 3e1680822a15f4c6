// SML's transport, version 1 (BSI TR-03109-1, annex IV b).

import { type ParserListener, stepX25, X25_START } from "./parser";
import { SmlMessages } from "./sml-messages";

const ESCAPE_BYTE = 0x1b;
const ESCAPE = 0x1b1b1b1b;
const START = 0x01010101;
const END = 0x1a;
const START_BYTES = Object.freeze([0x1b, 0x1b, 0x1b, 0x1b, 1, 1, 1, 1]);

/** Finds SML's files, which are made of words of four bytes, and checks their CRC. */
export class SmlParser {
	readonly #listener: ParserListener;
	#messages: SmlMessages | undefined;
	/** The last four bytes, and the four before them. */
	#word = 0;
	#before = 0;
	#filled = 0;
	#isEscaped = false;
	#crc = 0;
	/** Holley's DTZ541 starts its CRC at zero, and does not invert it. */
	#holleyCrc = 0;

	constructor(listener: ParserListener) {
		this.#listener = listener;
	}

	push(bytes: Uint8Array): void {
		const mayStart = (this.#word & 0xff) === ESCAPE_BYTE || (this.#word & 0xff) === 1;
		if (!this.#messages && !mayStart && !bytes.includes(ESCAPE_BYTE)) return;
		for (let at = 0; at < bytes.length; at++) {
			this.#before = (this.#before << 8) | (this.#word >>> 24);
			this.#word = (this.#word << 8) | bytes[at];
			// A start counts at any place, since a lost byte shifts the words.
			if (this.#word === START && this.#before === ESCAPE) this.begin();
			else if (this.#messages && ++this.#filled === 4) this.takeWord(this.#messages);
		}
	}

	private begin(): void {
		if (this.#messages) this.#listener.onDamaged();
		this.#messages = new SmlMessages();
		this.#filled = 0;
		this.#isEscaped = false;
		this.#crc = START_BYTES.reduce(stepX25, X25_START);
		this.#holleyCrc = START_BYTES.reduce(stepX25, 0);
		this.#listener.onSign();
	}

	private takeWord(messages: SmlMessages): void {
		const word = this.#word;
		const isEnd = this.#isEscaped && word !== ESCAPE;
		this.#filled = 0;
		this.#isEscaped = !this.#isEscaped && word === ESCAPE;
		const isData = !isEnd && !this.#isEscaped;
		// The last word ends in the CRC itself.
		for (let shift = 24; shift >= (isEnd ? 16 : 0); shift -= 8) {
			const byte = (word >> shift) & 0xff;
			this.#crc = stepX25(this.#crc, byte);
			if (messages.mayBeHolley) this.#holleyCrc = stepX25(this.#holleyCrc, byte);
			if (isData) messages.take(byte);
		}
		if (isEnd) this.finish(messages, word);
	}

	private finish(messages: SmlMessages, word: number): void {
		const highFirst = word & 0xffff;
		const lowFirst = ((word & 0xff) << 8) | (highFirst >> 8);
		const isRight =
			lowFirst === (this.#crc ^ 0xffff) ||
			(messages.mayBeHolley && (highFirst === this.#holleyCrc || lowFirst === this.#holleyCrc));
		this.#messages = undefined;
		if (word >>> 24 === END && isRight && messages.isWhole)
			this.#listener.onTelegram("SML", messages.registers.values());
		else this.#listener.onDamaged();
	}
}
