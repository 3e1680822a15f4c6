// Sensirion's SHT3x, SHT4x and SCD4x, each from its data sheet.

import type { I2cChip } from "./i2c-chips";
import { addressOr, crc8, overCable, Refusal, type Surroundings } from "./sensor-model";

/** They take commands, refuse their address while they work, and answer in words with a CRC each. */
abstract class Sensirion implements I2cChip {
	readonly address: number;
	protected readonly around: Surroundings;
	#busyUntil: number;
	#words: readonly number[] | undefined;

	constructor(around: Surroundings, address: number, startUpMs: number) {
		this.address = addressOr(around, address);
		this.around = around;
		this.#busyUntil = around.wasOn ? 0 : around.now() + startUpMs;
	}

	get isBusy(): boolean {
		return this.around.now() < this.#busyUntil;
	}

	write(bytes: Uint8Array): void {
		this.#words = undefined;
		this.obey(bytes.reduce((command, byte) => 256 * command + byte, 0));
	}

	read(length: number): Uint8Array {
		if (!this.#words) throw new Refusal();
		const pairs = this.#words.map((word) => [word >> 8, word & 0xff]);
		const bytes = pairs.flatMap((pair) => [...pair, crc8(pair)]);
		return overCable(this.around.parts, bytes).slice(0, length);
	}

	protected abstract obey(command: number): void;

	protected answerIn(ms: number, words?: readonly number[]): void {
		this.#busyUntil = this.around.now() + ms;
		this.#words = words?.map(Math.round);
	}

	protected get temperatureWord(): number {
		return (0xffff * (this.around.parts.celsius + 45)) / 175;
	}

	protected get humidityWord(): number {
		return (0xffff * this.around.parts.humidity) / 100;
	}
}

export class Sht3x extends Sensirion {
	constructor(around: Surroundings) {
		super(around, 0x44, 1);
	}

	protected obey(command: number): void {
		if (command === 0x2c06) this.answerIn(15, [this.temperatureWord, this.humidityWord]);
		else if (command === 0xf32d) this.answerIn(0, [0x8010]);
		else if (command === 0x30a2) this.answerIn(1.5);
		else if (command !== 0x3041) throw new Refusal();
	}
}

export class Sht4x extends Sensirion {
	constructor(around: Surroundings) {
		super(around, 0x44, 1);
	}

	protected obey(command: number): void {
		if (command !== 0xfd) throw new Refusal();
		this.answerIn(8.3, [this.temperatureWord, (0xffff * (this.around.parts.humidity + 6)) / 125]);
	}
}

const SCD_PERIOD_MS = 5000;

export class Scd4x extends Sensirion {
	/** Undefined until it is started. */
	#readyAt: number | undefined;

	constructor(around: Surroundings) {
		super(around, 0x62, 1000);
	}

	protected obey(command: number): void {
		const { now, parts } = this.around;
		const isReady = now() >= (this.#readyAt ?? Number.POSITIVE_INFINITY);
		if (command === 0xe4b8) {
			this.answerIn(1, [isReady ? 0x8006 : 0x8000]);
		} else if (command === 0x21b1 && this.#readyAt === undefined) {
			this.#readyAt = now() + SCD_PERIOD_MS;
		} else if (command === 0xec05 && isReady) {
			this.#readyAt = now() + SCD_PERIOD_MS;
			this.answerIn(1, [parts.co2, this.temperatureWord, this.humidityWord]);
		} else {
			throw new Refusal();
		}
	}
}
