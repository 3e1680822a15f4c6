import type { I2cChip } from "./i2c-chips";
import { addressOr, type Surroundings } from "./sensor-model";

/** Bosch's chips take writes as pairs of register and value, and measure once when forced to. */
export abstract class BoschChip implements I2cChip {
	readonly address: number;
	protected readonly registers = new Uint8Array(256);
	protected readonly around: Surroundings;
	protected abstract readonly controlRegister: number;
	protected abstract readonly writable: readonly number[];
	#pointer = 0;
	#readyAt = Number.POSITIVE_INFINITY;

	constructor(around: Surroundings, address: number, chipId: number) {
		this.address = addressOr(around, address);
		this.around = around;
		this.registers[0xd0] = chipId;
	}

	write(bytes: Uint8Array): void {
		this.#pointer = bytes[0];
		for (let at = 0; at + 1 < bytes.length; at += 2) {
			const [register, value] = [bytes[at], bytes[at + 1]];
			if (!this.writable.includes(register))
				this.around.violation(`register ${register} of a Bosch sensor cannot be written`);
			this.registers[register] = value;
			if (register === this.controlRegister && (value & 3) !== 0)
				this.#readyAt = this.around.now() + this.start();
		}
	}

	read(length: number): Uint8Array {
		if (this.around.now() >= this.#readyAt) {
			this.#readyAt = Number.POSITIVE_INFINITY;
			this.finish();
			this.registers[this.controlRegister] &= ~3;
		}
		return this.registers.slice(this.#pointer, this.#pointer + length);
	}

	/** Returns the milliseconds that the measurement takes. */
	protected abstract start(): number;

	protected abstract finish(): void;

	protected putRaw(register: number, raw: number): void {
		this.registers.set([raw >> 12, raw >> 4, raw << 4], register);
	}

	protected putWords(register: number, words: readonly number[]): void {
		this.registers.set(new Uint8Array(Uint16Array.from(words).buffer), register);
	}
}
