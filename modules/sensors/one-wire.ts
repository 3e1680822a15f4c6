// The 1-Wire bus, as the DS18B20's data sheet describes it under "ROM commands".

import CRC8 from "crc";
import { exchangeOneWire, resetOneWire } from "signalbox/esp32/wires";
import { damagedAnswer } from "./i2c-device";

const Command = Object.freeze({ search: 0xf0, readCode: 0x33, match: 0x55 });
const CODE_BYTES = 8;
const POLYNOMIAL = 0x31;

export class OneWire {
	readonly #pin: number;

	constructor(pin: number) {
		this.#pin = pin;
	}

	/** The code of the only chip. Undefined if there are several, whose answers then mix. */
	readOnlyCode(): Uint8Array | undefined {
		this.start(Command.readCode);
		const code = this.read(CODE_BYTES);
		return isWhole(code) ? code : undefined;
	}

	/** Sends these bytes to one chip. */
	command(code: Uint8Array, ...bytes: number[]): void {
		this.start(Command.match, ...code, ...bytes);
	}

	read(length: number): Uint8Array {
		return new Uint8Array(length).map(() => exchangeOneWire(this.#pin, 0xff, 8));
	}

	/**
	 * One pass of the search. It follows `last` up to the bit `fork`, takes the 1 there, and the 0 at
	 * every later fork. The next pass needs what it returns; after the last chip, `fork` is -1.
	 */
	search(
		last: Uint8Array = new Uint8Array(CODE_BYTES),
		fork = -1,
	): { code: Uint8Array; fork: number } {
		const code = new Uint8Array(CODE_BYTES);
		let nextFork = -1;
		this.start(Command.search);
		for (let place = 0; place < 8 * CODE_BYTES; place++) {
			// Every chip sends its bit and then the opposite, and a 0 wins.
			const answer = exchangeOneWire(this.#pin, 0b11, 2);
			let bit = answer & 1;
			if (answer === 0) {
				bit = place < fork ? (last[place >> 3] >> (place & 7)) & 1 : Number(place === fork);
				if (bit === 0) nextFork = place;
			}
			code[place >> 3] |= bit << (place & 7);
			exchangeOneWire(this.#pin, bit, 1);
		}
		if (!isWhole(code)) throw damagedAnswer();
		return { code, fork: nextFork };
	}

	private start(...bytes: number[]): void {
		if (!resetOneWire(this.#pin))
			throw new Error(`nothing answers on GPIO${this.#pin}; check the wires and the pull-up`);
		for (const byte of bytes) exchangeOneWire(this.#pin, byte, 8);
	}
}

/** The last byte is the CRC of the others. Zeros would pass that, and come from a shorted wire. */
export function isWhole(bytes: Uint8Array): boolean {
	return bytes.some(Boolean) && new CRC8(POLYNOMIAL, 0, true, true).checksum(bytes) === 0;
}
