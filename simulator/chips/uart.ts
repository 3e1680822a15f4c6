import type { Gpio } from "./gpio";
import type { Scheduler } from "./scheduler";
import { bitsPerByte, type Line, misread } from "./serial-line";

interface SerialOptions {
	readonly receive: number;
	readonly transmit?: number;
	readonly port: number;
	readonly baud: number;
	readonly format?: string;
	onReadable?(count: number): void;
	onWritable?(count: number): void;
}

interface Port {
	readonly options: SerialOptions;
	line: Line;
	/** Of the FIFO, or of the driver's buffer. */
	readonly capacity: number;
	readonly fifo: number[];
	/** When the bytes under way to it will all have arrived. */
	busyUntil: number;
	notified: boolean;
	room: number;
}

/** The SDK reads and writes the hardware's FIFOs directly. */
const FIFO_LENGTH = 128;
const BURST_LENGTH = 48;
/** As in modules/esp32/uart.c. */
const DRIVER_PORT = 1;
const DRIVER_BUFFER_LENGTH = 4096;

/** The ESP32's serial ports. */
export class Uarts {
	/** Gets what the firmware sends on port 0. */
	onConsole: ((bytes: Uint8Array) => void) | undefined;
	/** Gets what it sends on another port. */
	onAccessory: ((pin: number | undefined, bytes: Uint8Array, line: Line) => void) | undefined;
	readonly #scheduler: Scheduler;
	readonly #post: (callback: () => void) => void;
	readonly #ports = new Map<number, Port>();

	constructor(scheduler: Scheduler, post: (callback: () => void) => void) {
		this.#scheduler = scheduler;
		this.#post = post;
	}

	/** The pin that a port other than the console's listens on. */
	get accessoryPin(): number | undefined {
		return [...this.#ports.values()].find(({ options }) => options.port > 0)?.options.receive;
	}

	/** Bytes arrive on a pin as `line` says, or else as its port is set. What finds no room is lost. */
	feed(pin: number | undefined, bytes: Uint8Array, line?: Line): void {
		const port = [...this.#ports.values()].find(({ options }) => options.receive === pin);
		if (!port) return;
		for (let start = 0; start < bytes.length; start += BURST_LENGTH) {
			const burst = bytes.subarray(start, start + BURST_LENGTH);
			port.busyUntil =
				Math.max(port.busyUntil, this.#scheduler.now) + duration(line ?? port.line, burst.length);
			this.#scheduler.at(port.busyUntil, () =>
				this.#arrive(port, line ? misread(burst, line, port.line) : burst),
			);
		}
	}

	/** For a port whose registers are in the emulator. */
	setLine(number: number, line: Line): void {
		const port = this.#ports.get(number);
		if (port) port.line = line;
	}

	/** The stand-ins for the C in modules/esp32/uart.c. */
	driverFunctions(gpio: Gpio) {
		const opened = (): Port => {
			const port = this.#ports.get(DRIVER_PORT);
			if (port?.capacity !== DRIVER_BUFFER_LENGTH) throw new Error("serial port: ESP_FAIL");
			return port;
		};
		return {
			openUart: (
				receive: number,
				transmit: number,
				baud: number,
				inverted: boolean,
				evenParity: boolean,
			): void => {
				const options = {
					port: DRIVER_PORT,
					receive,
					transmit: transmit < 0 ? undefined : transmit,
					baud,
				};
				this.#open(gpio, options, DRIVER_BUFFER_LENGTH).line = { baud, inverted, evenParity };
			},
			tuneUart: (baud: number, inverted: boolean, evenParity: boolean): void => {
				const port = opened();
				if (port.room < FIFO_LENGTH)
					throw new Error("the rate was changed in the middle of a transmission");
				port.line = { baud, inverted, evenParity };
				port.fifo.length = 0;
			},
			readUart: (most: number): ArrayBuffer | undefined => {
				const { fifo } = opened();
				if (fifo.length === 0) return undefined;
				return Uint8Array.from(fifo.splice(0, Math.min(most, FIFO_LENGTH))).buffer;
			},
			writeUart: (bytes: ArrayBuffer): void => this.#send(opened(), new Uint8Array(bytes)),
			closeUart: (): void => this.#close(gpio, opened()),
		};
	}

	/** The stand-in for `embedded:io/serial`. */
	serialClass(gpio: Gpio): unknown {
		const uarts = this;
		return class Serial {
			readonly #port: Port;

			constructor(options: SerialOptions) {
				if (options.format !== "buffer") throw new Error("the stand-in has the buffer format only");
				this.#port = uarts.#open(gpio, options, FIFO_LENGTH);
				uarts.#post(() => options.onWritable?.(FIFO_LENGTH));
			}

			read(): ArrayBuffer | undefined {
				const bytes = this.#port.fifo.splice(0);
				return bytes.length > 0 ? Uint8Array.from(bytes).buffer : undefined;
			}

			write(bytes: Uint8Array): void {
				uarts.#send(this.#port, bytes);
			}

			close(): void {
				uarts.#close(gpio, this.#port);
			}
		};
	}

	#open(gpio: Gpio, options: SerialOptions, capacity: number): Port {
		if (this.#ports.has(options.port)) throw new Error("port in use");
		gpio.claim(...pinsOf(options));
		const line = { baud: options.baud };
		const port = {
			options,
			line,
			capacity,
			fifo: [],
			busyUntil: 0,
			notified: false,
			room: FIFO_LENGTH,
		};
		this.#ports.set(options.port, port);
		return port;
	}

	#close(gpio: Gpio, { options }: Port): void {
		this.#ports.delete(options.port);
		gpio.release(...pinsOf(options));
	}

	#isOpen(port: Port): boolean {
		return this.#ports.get(port.options.port) === port;
	}

	#arrive(port: Port, bytes: Uint8Array): void {
		port.fifo.push(...bytes.subarray(0, port.capacity - port.fifo.length));
		if (port.notified || !port.options.onReadable) return;
		port.notified = true;
		this.#post(() => {
			port.notified = false;
			if (this.#isOpen(port)) port.options.onReadable?.(port.fifo.length);
		});
	}

	#send(port: Port, bytes: Uint8Array): void {
		if (bytes.length > port.room) throw new Error("output full");
		port.room -= bytes.length;
		if (port.options.port === 0) this.onConsole?.(bytes.slice());
		else this.onAccessory?.(port.options.transmit, bytes.slice(), port.line);
		this.#scheduler.at(this.#scheduler.now + duration(port.line, FIFO_LENGTH - port.room), () => {
			port.room += bytes.length;
			this.#post(() => {
				if (this.#isOpen(port) && port.room === FIFO_LENGTH) port.options.onWritable?.(port.room);
			});
		});
	}
}

function pinsOf({ receive, transmit }: SerialOptions): number[] {
	return [receive, transmit].filter((pin) => pin !== undefined);
}

function duration(line: Line, length: number): number {
	return (length * bitsPerByte(line) * 1000) / line.baud;
}
