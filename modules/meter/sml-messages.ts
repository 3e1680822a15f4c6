import { integerOf } from "./parser";
import { Registers } from "./registers";

const Type = Object.freeze({ octets: 0, signed: 5, unsigned: 6, list: 7 });
const MORE_LENGTH = 0x80;
const MAX_DEPTH = 12;
/** A message holds a body, that a GetList response, that a list of values, and that the entries. */
const RESPONSE_DEPTH = 3;
const ENTRY_DEPTH = 5;
/** Places in a response and in an entry, as the number of its seven elements that are still to come. */
const Place = Object.freeze({ serverId: 6, name: 7, unit: 4, scaler: 3, value: 2 });
const SERVER_ID_LENGTH = 10;
const CODE_LENGTH = 6;

/** Picks the values out of SML's nested lists, a byte at a time. */
export class SmlMessages {
	readonly registers = new Registers();
	/** True until the meter has named another maker. */
	mayBeHolley = true;
	/** For each open list, how many of its elements have not ended. */
	readonly #lists: number[] = [];
	/** The start of the element that is being read. */
	readonly #bytes = new Uint8Array(SERVER_ID_LENGTH);
	#type = 0;
	#length = 0;
	#headerLength = 0;
	#taken = 0;
	#remaining = 0;
	#isBroken = false;
	#code: Uint8Array | undefined;
	#unit: number | undefined;
	#scaler = 0;
	#lacksSignByte = false;

	get isWhole(): boolean {
		return !this.#isBroken && this.#lists.length === 0;
	}

	take(byte: number): void {
		if (this.#remaining > 0) {
			if (this.#taken < SERVER_ID_LENGTH) this.#bytes[this.#taken] = byte;
			this.#taken++;
			if (--this.#remaining === 0) this.endElement();
		} else if (!this.#isBroken) this.takeHeader(byte);
	}

	private takeHeader(byte: number): void {
		if (this.#headerLength++ === 0) {
			this.#type = (byte >> 4) & 7;
			this.#length = byte & 15;
		} else this.#length = this.#length * 16 + (byte & 15);
		if (byte & MORE_LENGTH) return;
		const isList = this.#type === Type.list;
		// The length of anything but a list includes its header.
		this.#remaining = isList ? 0 : this.#length - this.#headerLength;
		this.#headerLength = 0;
		this.#taken = 0;
		if (isList && this.#length > 0) this.#isBroken = this.#lists.push(this.#length) > MAX_DEPTH;
		else if (this.#remaining <= 0) this.endElement();
	}

	private endElement(): void {
		const lists = this.#lists;
		let depth = lists.length;
		if (depth === ENTRY_DEPTH) this.takeField(lists[depth - 1]);
		else if (depth === RESPONSE_DEPTH && lists[depth - 1] === Place.serverId) this.takeServerId();
		while (depth > 0 && --lists[--depth] === 0) lists.pop();
	}

	private takeField(place: number): void {
		if (place === Place.name) {
			this.#code = this.#taken === CODE_LENGTH ? this.#bytes.slice(0, CODE_LENGTH) : undefined;
			return;
		}
		const code = this.#code;
		if (!code || place > Place.unit || place < Place.value) return;
		const type = this.#type;
		const isNumber = (type === Type.signed || type === Type.unsigned) && this.#taken <= 8;
		const isSigned =
			type === Type.signed &&
			!(this.#lacksSignByte && place === Place.value && code[2] === 16 && this.#taken < 4);
		const number = isNumber ? integerOf(this.#bytes, this.#taken, isSigned) : undefined;
		if (place === Place.unit) this.#unit = number;
		else if (place === Place.scaler) this.#scaler = number ?? 0;
		else if (number !== undefined) this.registers.setScaled(code, number, this.#scaler, this.#unit);
	}

	/** It has the maker's three letters, and the serial number. */
	private takeServerId(): void {
		if (this.#taken !== SERVER_ID_LENGTH) return;
		const bytes = this.#bytes;
		const maker = String.fromCharCode(bytes[2], bytes[3], bytes[4]);
		const millions = Math.floor(integerOf(bytes.subarray(6), 4, false) / 1e6);
		this.mayBeHolley = maker === "HLY";
		// Early DVS74 meters mark a positive power as signed, and leave no room for the sign.
		this.#lacksSignByte =
			maker === "DZG" && ((millions >= 42 && millions <= 48) || (millions >= 55 && millions <= 58));
	}
}
