// Stand-ins for the SDK's I2C and SMBus classes on the ESP32.

import type { Circuit } from "./circuit";
import type { I2cChip } from "./i2c-chips";
import { Refusal } from "./sensor-model";

type I2cOptions = Record<"data" | "clock" | "hz" | "address", number>;

const MAX_ASYNC_BYTES = 255;
const CLOCKS_PER_BYTE = 9;
const MAX_HZ = 400_000;

/** Returns the function that closes the device. */
function openDevice(circuit: Circuit, bus: I2cOptions): () => void {
	const { wiring, accessories, violation } = circuit.options;
	const { panelData, panelClock } = accessories.pins;
	const isWired =
		(bus.data === wiring.i2c.data && bus.clock === wiring.i2c.clock) ||
		(bus.data === panelData && bus.clock === panelClock);
	if (!isWired) violation(`no chip is on the I²C pins ${bus.data} and ${bus.clock}`);
	if (bus.hz > MAX_HZ) violation("these chips' I²C runs at 400 kHz at most");
	const device = `${bus.data} ${bus.address}`;
	if (circuit.openI2cDevices.has(device)) throw new RangeError("duplicate address");
	circuit.openI2cDevices.add(device);
	let isOpen = true;
	return () => {
		if (isOpen) circuit.openI2cDevices.delete(device);
		isOpen = false;
	};
}

function address(circuit: Circuit, bus: I2cOptions, length: number): I2cChip | undefined {
	const { counters } = circuit.options;
	const chip = circuit.i2cChip(bus.data, bus.address);
	counters.i2cTransactions++;
	counters.i2cBytes += 1 + (chip ? length : 0);
	return chip;
}

function blockingClass(circuit: Circuit) {
	return class I2C {
		readonly close: () => void;
		readonly #options: I2cOptions;

		constructor(options: I2cOptions) {
			this.close = openDevice(circuit, options);
			this.#options = options;
		}

		/** Without bytes, it gives 1 for a chip that is not there. */
		write(bytes: Uint8Array | ArrayBuffer): number | undefined {
			const sent = new Uint8Array(bytes as Uint8Array);
			if (sent.length === 0) return address(circuit, this.#options, 0) ? undefined : 1;
			this.#transfer("write", sent.length, (chip) => chip.write(sent));
			return undefined;
		}

		read(bytes: Uint8Array): void {
			this.#transfer("read", bytes.length, (chip) => bytes.set(chip.read(bytes.length)));
		}

		writeRead(sent: Uint8Array, length: number): ArrayBuffer {
			const bytes = new Uint8Array(length);
			this.write(sent);
			this.read(bytes);
			return bytes.buffer;
		}

		#transfer(name: string, length: number, use: (chip: I2cChip) => void): void {
			try {
				const chip = address(circuit, this.#options, length);
				if (!chip) throw new Refusal();
				use(chip);
			} catch (error) {
				throw error instanceof Refusal ? new Error(`${name} failed`) : error;
			}
		}
	};
}

export function i2cClass(circuit: Circuit): unknown {
	const { scheduler, post } = circuit.options;
	class Async {
		readonly close: () => void;
		readonly #options: I2cOptions;

		constructor(options: I2cOptions) {
			this.close = openDevice(circuit, options);
			this.#options = options;
		}

		write(bytes: Uint8Array, onDone?: (error: Error | null) => void): void {
			if (bytes.length > MAX_ASYNC_BYTES) throw new Error("invalid buffer");
			const copy = bytes.slice();
			const duration = ((1 + copy.length) * CLOCKS_PER_BYTE * 1000) / this.#options.hz;
			circuit.i2cBusyUntil = Math.max(circuit.i2cBusyUntil, scheduler.now) + duration;
			scheduler.at(circuit.i2cBusyUntil, () => {
				const chip = address(circuit, this.#options, copy.length);
				chip?.write(copy);
				if (onDone) post(() => onDone(chip ? null : new Error("259")));
			});
		}
	}
	return Object.assign(blockingClass(circuit), { Async });
}

export function smBusClass(circuit: Circuit): unknown {
	return class SMBus extends blockingClass(circuit) {
		readBuffer(register: number, bytes: Uint8Array): void {
			this.write(Uint8Array.of(register));
			this.read(bytes);
		}

		writeBuffer(register: number, bytes: Uint8Array): void {
			this.write(Uint8Array.of(register, ...bytes));
		}

		readUint8(register: number): number {
			const bytes = new Uint8Array(1);
			this.readBuffer(register, bytes);
			return bytes[0];
		}

		writeUint8(register: number, value: number): void {
			this.write(Uint8Array.of(register, value));
		}

		readUint16(register: number, bigEndian = false): number {
			const bytes = new Uint8Array(2);
			this.readBuffer(register, bytes);
			return new DataView(bytes.buffer).getUint16(0, !bigEndian);
		}

		writeUint16(register: number, value: number, bigEndian = false): void {
			const bytes = Uint8Array.of(value, value >> 8);
			this.writeBuffer(register, bigEndian ? bytes.reverse() : bytes);
		}
	};
}
