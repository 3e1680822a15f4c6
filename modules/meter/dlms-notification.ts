// A data notification of DLMS (IEC 62056-5-3), whose body is in A-XDR.

import { integerOf } from "./parser";
import { Registers } from "./registers";

const State = Object.freeze({ start: 0, time: 1, tag: 2, length: 3, content: 4, unknown: 5 });
// biome-ignore format: a table
const Tag = Object.freeze({
	array: 1, structure: 2, bits: 4, octets: 9, text: 10, utf8: 12, int8: 15, enumeration: 22, float32: 23, skipped: -1, longLength: -2,
});
/** The bytes that follow each tag, or -1 where that is not fixed (IEC 62056-6-2, table 2). */
// biome-ignore format: a table
const SIZES = Object.freeze([
	0, -1, -1, 1, -1, 4, 4, -1, -1, -1, -1, -1, -1, 1, -1, 1, 2, 1, 2, -1, 8, 8, 1, 4, 8, 12, 5, 4,
]);
const COUNTED = Object.freeze([
	Tag.array,
	Tag.structure,
	Tag.bits,
	Tag.octets,
	Tag.text,
	Tag.utf8,
] as number[]);
const SIGNED = Object.freeze([5, 15, 16, 20]);
const UNSIGNED = Object.freeze([6, 17, 18, 21]);
/** The LLC header and the tag of a data notification. Four bytes of invoke id follow. */
const START = Object.freeze([0xe6, 0xe7, 0x00, 0x0f]);
const START_LENGTH = 8;
const CODE_LENGTH = 6;
const KEPT_LENGTH = 8;
/** The numbers in Kaifa's lists without codes: the power alone, and one and three phases without and with energy. */
const KAIFA_COUNTS = Object.freeze([1, 6, 10, 14]);
const MAX_NUMBERS = 15;

/** Takes the elements in their order, whatever their nesting: a code, its value, and perhaps a scaler and a unit. */
export class DlmsNotification {
	readonly #registers = new Registers();
	readonly #bytes = new Uint8Array(KEPT_LENGTH);
	/** The numbers that had no code. */
	readonly #numbers: number[] = [];
	#state: number = State.start;
	#tag = 0;
	#countedTag = 0;
	#taken = 0;
	#remaining = 0;
	/** Elements that the open arrays and structures still announce. */
	#expected = 1;
	#maker: "Kaifa" | "Kamstrup" | undefined;
	#hasCodes = false;
	/** How many numbers came before the last clock. */
	#beforeClock = 0;
	#code: Uint8Array | undefined;
	#value: number | undefined;
	#scaler: number | undefined;

	take(byte: number): void {
		const state = this.#state;
		if (state === State.content) {
			if (this.#taken < KEPT_LENGTH) this.#bytes[this.#taken] = byte;
			this.#taken++;
			if (--this.#remaining === 0) this.endContent();
		} else if (state === State.tag) this.takeTag(byte);
		else if (state === State.length) {
			if (byte > 0x80) this.expect(Tag.longLength, byte & 0x7f);
			else this.takeLength(byte);
		} else if (state === State.start) {
			if ((START[this.#taken] ?? byte) !== byte) this.#state = State.unknown;
			else if (++this.#taken === START_LENGTH) this.#state = State.time;
		}
		// Kaifa puts a tag before the time's length, against the standard.
		else if (state === State.time && byte !== Tag.octets) this.expect(Tag.skipped, byte);
	}

	/** Undefined if this was no whole notification in the clear. */
	finish(): Registers | undefined {
		if (this.#state !== State.tag || this.#expected > 0) return undefined;
		this.endRegister();
		if (!this.#hasCodes) this.takeKaifaList();
		return this.#registers;
	}

	private expect(tag: number, length: number): void {
		this.#tag = tag;
		this.#taken = 0;
		this.#remaining = length;
		this.#state = length > 0 ? State.content : State.tag;
	}

	private takeTag(tag: number): void {
		this.#expected--;
		this.#countedTag = tag;
		if (SIZES[tag] >= 0) this.expect(tag, SIZES[tag]);
		else this.#state = COUNTED.includes(tag) ? State.length : State.unknown;
	}

	private takeLength(length: number): void {
		const tag = this.#countedTag;
		const hasElements = tag === Tag.array || tag === Tag.structure;
		if (hasElements) this.#expected += length;
		this.expect(tag, hasElements ? 0 : tag === Tag.bits ? Math.ceil(length / 8) : length);
	}

	private endContent(): void {
		const tag = this.#tag;
		const length = this.#taken;
		const bytes = this.#bytes;
		this.#state = State.tag;
		if (tag === Tag.octets || tag === Tag.text) this.takeString(tag, length);
		else if (tag === Tag.enumeration) this.endRegister(bytes[0]);
		else if (SIGNED.includes(tag)) this.takeNumber(integerOf(bytes, length, true));
		else if (UNSIGNED.includes(tag)) this.takeNumber(integerOf(bytes, length, false));
		else if (tag === Tag.float32) this.takeNumber(new DataView(bytes.buffer).getFloat32(0));
		else if (tag === Tag.longLength) this.takeLength(integerOf(bytes, Math.min(length, 4), false));
	}

	private takeString(tag: number, length: number): void {
		const bytes = this.#bytes;
		this.endRegister();
		if (tag === Tag.octets && length === CODE_LENGTH && bytes[0] <= 1) {
			this.#code = bytes.slice(0, CODE_LENGTH);
			this.#hasCodes = true;
			return;
		}
		const start = String.fromCharCode(bytes[0], bytes[1], bytes[2], bytes[3]);
		if (start === "KFM_") this.#maker ??= "Kaifa";
		if (start === "Kams") this.#maker ??= "Kamstrup";
		this.#beforeClock = this.#numbers.length;
	}

	private takeNumber(number: number): void {
		if (!this.#code) {
			if (this.#numbers.length < MAX_NUMBERS) this.#numbers.push(number);
		} else if (this.#value === undefined) this.#value = number;
		else if (this.#tag === Tag.int8) this.#scaler = number;
	}

	private endRegister(unit?: number): void {
		const code = this.#code;
		const value = this.#value;
		// Two makers leave the scalers to their documents. Another's value without one cannot be known.
		const implied = this.#maker && (this.#maker === "Kamstrup" && code?.[3] === 8 ? 1 : 0);
		const scaler = this.#scaler ?? implied;
		if (code && value !== undefined && scaler !== undefined)
			this.#registers.setScaled(code, value, scaler, unit);
		this.#code = undefined;
		this.#value = undefined;
		this.#scaler = undefined;
	}

	/** The powers come first, and the energies after the clock. */
	private takeKaifaList(): void {
		const numbers = this.#numbers;
		if (!KAIFA_COUNTS.includes(numbers.length)) return;
		if (numbers.length > 1 && this.#maker !== "Kaifa") return;
		const set = (quantity: number, kind: number, at: number): void => {
			if (at < numbers.length)
				this.#registers.setScaled([1, 0, quantity, kind, 0, 255], numbers[at], 0);
		};
		set(1, 7, 0);
		set(2, 7, 1);
		if (this.#beforeClock === 0) return;
		set(1, 8, this.#beforeClock);
		set(2, 8, this.#beforeClock + 1);
	}
}
