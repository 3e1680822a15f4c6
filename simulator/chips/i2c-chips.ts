// The small chips on the I²C bus, each from its data sheet.

import type { Scheduler, Violation } from "./scheduler";

export interface I2cChip {
	readonly address: number;
	/** It does not acknowledge its address now. */
	readonly isBusy?: boolean;
	/** One transaction, after the address. */
	write(bytes: Uint8Array): void;
	read(length: number): Uint8Array;
}

/** The first byte written sets a pointer, which then counts up. */
export abstract class RegisterChip implements I2cChip {
	abstract readonly address: number;
	protected readonly registers = new Uint8Array(256);
	#pointer = 0;

	write(bytes: Uint8Array): void {
		this.#pointer = bytes[0];
		this.registers.set(bytes.subarray(1), bytes[0]);
	}

	read(length: number): Uint8Array {
		return this.registers.slice(this.#pointer, this.#pointer + length);
	}
}

const POWER_OUTPUT_CONTROL = 0x12;
const DCDC3_ON = 0x02;

export class Axp192 extends RegisterChip {
	readonly address = 0x34;
	readonly #battery: { batteryMillivolts: number };
	readonly #violation: Violation;

	/** It starts with the ESP32's own rail alone, as after a firmware that switched the rest off. */
	constructor(battery: { batteryMillivolts: number }, violation: Violation) {
		super();
		this.#battery = battery;
		this.#violation = violation;
		this.registers[POWER_OUTPUT_CONTROL] = DCDC3_ON;
	}

	/** Whether the rail is on and at 3.3 V. */
	supplies(rail: "dcdc1" | "ldo2" | "ldo3"): boolean {
		const on = this.registers[POWER_OUTPUT_CONTROL];
		const ldoVoltages = this.registers[0x28];
		if (rail === "dcdc1") return (on & 1) !== 0 && 700 + 25 * this.registers[0x26] === 3300;
		if (rail === "ldo2") return (on & 4) !== 0 && ldoVoltages >> 4 === 15;
		return (on & 8) !== 0 && (ldoVoltages & 15) === 15;
	}

	override write(bytes: Uint8Array): void {
		const steps = Math.round(this.#battery.batteryMillivolts / 1.1);
		this.registers.set([steps >> 4, steps & 15], 0x78);
		super.write(bytes);
		if (!(this.registers[POWER_OUTPUT_CONTROL] & DCDC3_ON)) {
			this.#violation("AXP192: the ESP32's own supply was switched off");
		}
	}
}

/** What a DS3231 keeps on its own battery. */
export interface ClockChipState {
	/** Its time, as Unix ms, less the scheduler's. */
	offset: number;
	/** The oscillator-stop flag: set in a new chip, and after its battery ran out. */
	stopped: boolean;
	pointer?: number;
}

const STATUS = 0x0f;

export class Ds3231 implements I2cChip {
	readonly address = 0x68;
	readonly #state: ClockChipState;
	readonly #scheduler: Scheduler;

	constructor(state: ClockChipState, scheduler: Scheduler) {
		this.#state = state;
		this.#scheduler = scheduler;
	}

	write([pointer, ...values]: Uint8Array): void {
		this.#state.pointer = pointer;
		if (pointer === STATUS && values.length > 0) this.#state.stopped &&= values[0] > 0x7f;
		if (pointer !== 0 || values.length < 7) return;
		const decimal = values.map((bcd, index) =>
			Number((index === 5 ? bcd & 0x1f : bcd).toString(16)),
		);
		const [second, minute, hour, , day, month, year] = decimal;
		const time = Date.UTC(
			year + (values[5] & 0x80 ? 2000 : 1900),
			month - 1,
			day,
			hour,
			minute,
			second,
		);
		this.#state.offset = time - this.#scheduler.now;
	}

	read(length: number): Uint8Array {
		const { offset, stopped, pointer = 0 } = this.#state;
		const date = new Date(offset + this.#scheduler.now);
		const [year, month, day, hour, minute, second] = date.toISOString().slice(2).split(/\D/);
		const time = [second, minute, hour, `${date.getUTCDay() + 1}`, day, month, year];
		const registers = new Uint8Array(0x13);
		registers.set(time.map((digits) => Number.parseInt(digits, 16)));
		if (date.getUTCFullYear() >= 2000) registers[5] |= 0x80;
		registers[STATUS] = stopped ? 0x80 : 0;
		return registers.slice(pointer, pointer + length);
	}
}
