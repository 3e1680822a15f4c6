import { decodeUtf8 } from "signalbox/system/bytes";
import { ObisPatterns, ObisValues } from "./obis";
import { type ParserListener, parityOf } from "./parser";

const State = Object.freeze({
	idle: 0,
	name: 1,
	data: 2,
	checksum: 3,
	etx: 4,
	bcc: 5,
	beforeBlock: 6,
});
const STX = 0x02;
const ETX = 0x03;
const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const SPACE = 0x20;
const EXCLAMATION_MARK = 0x21;
const OPEN = 0x28;
const CLOSE = 0x29;
const SLASH = 0x2f;
const SLASH_WITH_PARITY = 0xaf;
/** Of the meter's name, or of one address and value. No value that is needed is as long. */
const MAX_TEXT = 96;
/** For CRC-16/ARC, which P1 has. */
const ARC_TABLE = Object.freeze(
	Array.from({ length: 256 }, (_, low) => (low << 6) ^ (low << 7) ^ (parityOf(low) && 0xc001)),
);

/** Reads the text of IEC 62056-21 and P1, in 7E1 or 8N1, one data set at a time. */
export class TextParser {
	/** Gets the line with which a meter names itself, without the slash. */
	onName: ((name: string) => void) | undefined;
	readonly #listener: ParserListener;
	readonly #text = new Uint8Array(MAX_TEXT);
	#state: number = State.idle;
	readonly #patterns = new ObisPatterns();
	#values = new ObisValues(this.#patterns);
	#length = 0;
	/** Of parentheses. */
	#depth = 0;
	#isLineStart = false;
	/** The name starts with a maker's three letters. */
	#hasMaker = false;
	/** It is 7E1, read as 8N1. */
	#hasParity = false;
	#crc = 0;
	/** The exclusive or of all bytes since STX, if there was one. */
	#bcc: number | undefined;
	/** The last telegram ended in a block check, so the next is not used before its own. */
	#expectsBcc = false;

	constructor(listener: ParserListener) {
		this.#listener = listener;
	}

	push(bytes: Uint8Array): void {
		const isIdle = this.#state === State.idle;
		if (isIdle && !bytes.includes(SLASH) && !bytes.includes(SLASH_WITH_PARITY)) return;
		for (let at = 0; at < bytes.length; at++) {
			if (this.#state === State.data && !this.#isLineStart) at = this.takeRun(bytes, at);
			if (at === bytes.length) return;
			const raw = bytes[at];
			const byte = raw & 0x7f;
			const state = this.#state;
			if (state === State.beforeBlock && byte === STX) this.beginBlock();
			else if (byte === SLASH && (state === State.data ? this.#isLineStart : state !== State.bcc))
				this.begin(raw);
			else if (state === State.idle || state === State.beforeBlock) continue;
			else if (this.#hasParity && parityOf(raw)) this.drop();
			else this.take(this.#hasParity ? byte : raw);
		}
	}

	/** After a meter's name: ignores all up to the STX that starts its data. */
	skipToBlock(): void {
		if (this.#state === State.data && this.#bcc === undefined) this.#state = State.beforeBlock;
	}

	private beginBlock(): void {
		this.#state = State.data;
		this.#length = 0;
		this.#depth = 0;
		this.#bcc = 0;
	}

	private begin(slash: number): void {
		if (this.#state === State.etx) this.#expectsBcc = false;
		else this.drop();
		this.#state = State.name;
		this.#hasParity = slash === SLASH_WITH_PARITY;
		this.#crc = 0;
		this.#bcc = undefined;
		this.#length = 0;
		this.#depth = 0;
		this.take(SLASH);
	}

	private drop(): void {
		// A slash among binary data or noise starts no telegram that could be damaged.
		if (this.#state > State.name && (this.#hasMaker || this.#values.hasCodes))
			this.#listener.onDamaged();
		this.#state = State.idle;
	}

	private take(byte: number): void {
		const state = this.#state;
		if (this.#bcc !== undefined) this.#bcc ^= byte;
		if (state <= State.data) this.#crc = (this.#crc >> 8) ^ ARC_TABLE[(this.#crc ^ byte) & 0xff];
		if (state === State.data) this.takeData(byte);
		else if (state === State.etx) this.takeEtx(byte);
		else if (state === State.bcc) this.takeBcc();
		else if (state === State.checksum && (byte === RETURN || byte === LINE_FEED)) this.finish();
		else if (byte === LINE_FEED) this.takeName();
		else this.keep(byte);
	}

	/** Does what `take` would for digits and letters, but faster. Returns where they end. */
	private takeRun(bytes: Uint8Array, start: number): number {
		const text = this.#text;
		const hasParity = this.#hasParity;
		const end = bytes.length;
		let length = this.#length;
		let crc = this.#crc;
		let bcc = 0;
		let at = start;
		for (; at < end; at++) {
			const raw = bytes[at];
			const byte = raw & 0x7f;
			if (byte <= CLOSE || (hasParity ? (0x6996 >> ((raw ^ (raw >> 4)) & 15)) & 1 : raw > 0x7f))
				break;
			crc = (crc >> 8) ^ ARC_TABLE[(crc ^ byte) & 0xff];
			bcc ^= byte;
			if (length < MAX_TEXT) text[length++] = byte;
		}
		this.#length = length;
		this.#crc = crc;
		if (this.#bcc !== undefined) this.#bcc ^= bcc;
		return at;
	}

	private keep(byte: number): void {
		// What is not ASCII must not reach a string.
		if (byte >= SPACE && this.#length < MAX_TEXT)
			this.#text[this.#length++] = byte > 0x7e ? 0x3f : byte;
	}

	private takeText(): string {
		const length = this.#length;
		this.#length = 0;
		return decodeUtf8(this.#text.subarray(0, length)) ?? "";
	}

	private takeName(): void {
		const name = this.takeText().slice(1);
		// An optical head also sees its own request, which is “/?!”.
		this.#state = name[0] === "?" ? State.idle : State.data;
		if (this.#state === State.idle) return;
		this.#values = new ObisValues(this.#patterns);
		this.#isLineStart = true;
		this.#hasMaker = /^[A-Z]{2}[A-Za-z]/.test(name);
		this.onName?.(name);
	}

	private takeData(byte: number): void {
		const wasLineStart = this.#isLineStart;
		this.#isLineStart = byte === LINE_FEED;
		if (byte > CLOSE) this.keep(byte);
		else if (byte === LINE_FEED) {
			// What follows a line that was not understood belongs to no address.
			if (this.#length > 0) this.#values.addSet("?", "");
			this.#length = 0;
			this.#depth = 0;
		} else if (byte === EXCLAMATION_MARK && wasLineStart) this.#state = State.checksum;
		else if (byte === STX && wasLineStart) this.#bcc ??= 0;
		else if (byte === CLOSE && this.#depth === 1) this.takeSet();
		else {
			if (byte === OPEN) this.#depth++;
			else if (byte === CLOSE && this.#depth > 0) this.#depth--;
			if (byte !== SPACE || this.#depth > 0) this.keep(byte);
		}
	}

	private takeSet(): void {
		const text = this.takeText();
		const open = text.indexOf("(");
		const values = this.#values;
		this.#depth = 0;
		values.addSet(open < 0 ? "?" : text.slice(0, open), text.slice(open + 1));
		if (values.hasCodes) this.#listener.onSign();
	}

	private finish(): void {
		const checksum = this.takeText().trim();
		const isRight = /^[\da-f]{1,4}$/i.test(checksum) && Number.parseInt(checksum, 16) === this.#crc;
		if (checksum !== "" && !isRight) {
			this.drop();
			return;
		}
		const hasBlock = this.#bcc !== undefined && !isRight;
		this.#state = hasBlock ? State.etx : State.idle;
		if (isRight) this.#listener.onTelegram("P1", this.#values.values());
		else if (!(hasBlock && this.#expectsBcc)) this.deliver(false);
	}

	private takeEtx(byte: number): void {
		if (byte === LINE_FEED) return;
		this.#state = byte === ETX ? State.bcc : State.idle;
		if (byte === ETX || !this.#expectsBcc) return;
		this.#expectsBcc = false;
		this.deliver(false);
	}

	private takeBcc(): void {
		this.#expectsBcc = true;
		if (this.#bcc !== 0) {
			this.drop();
			return;
		}
		this.#state = State.idle;
		this.deliver(true);
	}

	private deliver(hasBlockCheck: boolean): void {
		const { hasCodes, shape, isOdd } = this.#values;
		if (hasCodes)
			this.#listener.onTelegram("IEC 62056-21", this.#values.values(), {
				shape,
				hasBlockCheck,
				isOdd,
			});
	}
}
