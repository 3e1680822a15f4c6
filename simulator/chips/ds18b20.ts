// Maxim's DS18B20. It keeps to the edges of the data sheet's timing, so a driver has no slack.

import { overCable, type Surroundings, type WireChip } from "./sensor-model";

/** Yields the bit to send, or 1 to listen, and is given the bit that the processor has sent. */
type Talk<T = void> = Generator<number, T, number>;

const USUAL_CODE = "28ff641e0f1603";
const TWELVE_BITS_MS = 750;
const CONFIGURATION = 4;

/** x⁸ + x⁵ + x⁴ + 1, lowest bit first. */
export function oneWireCrc(bytes: readonly number[]): number {
	let crc = 0;
	for (const byte of bytes) {
		crc ^= byte;
		for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0x8c : 0);
	}
	return crc;
}

function* receive(): Talk<number> {
	let byte = 0;
	for (let place = 0; place < 8; place++) byte |= (yield 1) << place;
	return byte;
}

function* send(bytes: Iterable<number>): Talk {
	for (const byte of bytes) for (let place = 0; place < 8; place++) yield (byte >> place) & 1;
}

export class Ds18b20 implements WireChip {
	readonly #around: Surroundings;
	readonly #code: number[];
	/** As after power-on: 85 °C, and twelve bits. */
	readonly #memory = [0x50, 0x05, 0x4b, 0x46, 0x7f, 0xff, 0x0c, 0x10];
	#convertedAt = Number.POSITIVE_INFINITY;
	#talk: Talk | undefined;
	#bit = 1;
	#fellAt = Number.NEGATIVE_INFINITY;
	#restsUntil = 0;
	#low = [0, 0];

	constructor(around: Surroundings) {
		const pairs = (around.address || USUAL_CODE).slice(0, 14).match(/../g) ?? [];
		const code = pairs.map((pair) => Number.parseInt(pair, 16));
		this.#around = around;
		this.#code = [...code, oneWireCrc(code)];
	}

	onEdge(level: number, at: number): void {
		const { violation } = this.#around;
		const low = at - this.#fellAt;
		if (level === 0) {
			if (at < this.#restsUntil) violation("DS18B20: a time slot began too early");
			this.#fellAt = at;
			if (this.#bit === 0) this.#low = [at, at + 15];
		} else if (low >= 480) {
			this.#low = [at + 60, at + 75];
			this.#restsUntil = at + 480;
			this.#talk = this.#obey();
			this.#step(1);
		} else {
			if (low < 1 || (low > 15 && low < 60) || low > 120)
				violation(`DS18B20: a pulse of ${low.toFixed(1)} µs is neither a 0 nor a 1`);
			this.#restsUntil = Math.max(this.#fellAt + 60, at) + 1;
			this.#step(Number(low <= 15));
		}
	}

	pullsLow(at: number): boolean {
		return at >= this.#low[0] && at <= this.#low[1];
	}

	#step(heard: number): void {
		this.#bit = this.#talk?.next(heard).value ?? 1;
	}

	*#obey(): Talk {
		const { parts, now, violation } = this.#around;
		if (!(yield* this.#isChosen())) return;
		const command = yield* receive();
		if (command === 0x44) {
			const bits = 9 + (this.#memory[CONFIGURATION] >> 5);
			if (!parts.probeStarves) this.#convertedAt = now() + TWELVE_BITS_MS / 2 ** (12 - bits);
		} else if (command === 0x4e) {
			for (const place of [2, 3, CONFIGURATION]) this.#memory[place] = yield* receive();
		} else if (command === 0xbe) {
			this.#takeConversion();
			yield* send(overCable(parts, [...this.#memory, oneWireCrc(this.#memory)]));
		} else {
			violation(`DS18B20: command ${command} is not modelled`);
		}
	}

	*#isChosen(): Talk<boolean> {
		const command = yield* receive();
		if (command === 0x33) yield* send(this.#code);
		if (command === 0x33 || command === 0xcc) return true;
		for (let place = 0; place < 64; place++) {
			const bit = (this.#code[place >> 3] >> (place & 7)) & 1;
			if (command === 0xf0) {
				yield bit;
				yield 1 - bit;
			}
			if ((yield 1) !== bit) return false;
		}
		return command === 0x55;
	}

	#takeConversion(): void {
		const { parts, now, address } = this.#around;
		if (now() < this.#convertedAt) return;
		const sixteenths = Math.round(16 * (parts.probeCelsius[address] ?? parts.celsius));
		this.#convertedAt = Number.POSITIVE_INFINITY;
		this.#memory.splice(0, 2, sixteenths & 0xff, (sixteenths >> 8) & 0xff);
		this.#memory[6] = 0x10 - (sixteenths & 15);
	}
}
