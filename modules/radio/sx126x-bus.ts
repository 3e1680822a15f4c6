import type { DigitalPin } from "signalbox/system/io";
import Time from "time";
import type { ChipWires } from "./chip";
import { Command } from "./sx126x-commands";

/** The longest that we wait for is an image calibration with the TCXO's start: under 10 ms. */
const BUSY_TIMEOUT_MS = 25;
const MAX_BUSY_POLLS = 5000;

/** Commands to an SX126x, each once BUSY has fallen (8.3.1). That takes microseconds as a rule. */
export class SX126xBus {
	/** In sleep BUSY stays high until chip select falls. */
	asleep = false;
	readonly #wires: ChipWires;
	readonly #busy: DigitalPin;

	constructor(wires: ChipWires, busy: DigitalPin) {
		this.#wires = wires;
		this.#busy = busy;
	}

	command(...bytes: number[]): void {
		this.transfer(Uint8Array.from(bytes));
	}

	/** The `length` bytes that follow the command and the status byte. */
	query(length: number, ...command: number[]): Uint8Array {
		const bytes = new Uint8Array(command.length + 1 + length);
		bytes.set(command);
		return this.transfer(bytes).subarray(command.length + 1);
	}

	read(register: number, length: number): Uint8Array {
		return this.query(length, Command.readRegister, register >> 8, register);
	}

	write(register: number, ...values: number[]): void {
		this.command(Command.writeRegister, register >> 8, register, ...values);
	}

	/** Sets or clears the bits of `mask`, and leaves the others. */
	change(register: number, mask: number, set: boolean): void {
		const [value] = this.read(register, 1);
		const wanted = set ? value | mask : value & ~mask;
		if (wanted !== value) this.write(register, wanted);
	}

	transfer(bytes: Uint8Array): Uint8Array {
		if (this.asleep) this.#wires.transfer(Uint8Array.of(Command.getStatus, 0));
		this.asleep = false;
		if (this.#busy.read()) this.waitWhileBusy();
		return this.#wires.transfer(bytes);
	}

	private waitWhileBusy(): void {
		const start = Time.ticks;
		for (let polls = 0; this.#busy.read(); polls++) {
			if (polls > MAX_BUSY_POLLS || ((Time.ticks - start) | 0) > BUSY_TIMEOUT_MS) {
				throw new Error("the SX126x holds BUSY high");
			}
		}
	}
}
