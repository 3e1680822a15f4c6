import type { Gpio } from "./gpio";
import type { Scheduler } from "./scheduler";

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
	readonly fifo: number[];
	/** When the bytes under way to it will all have arrived. */
	busyUntil: number;
	notified: boolean;
	room: number;
}

/** The SDK reads and writes the hardware's FIFOs directly. */
const FIFO_LENGTH = 128;
const BURST_LENGTH = 48;
const BITS_PER_BYTE = 10;

/** The ESP32's serial ports. */
export class Uarts {
	/** Gets what the firmware sends on port 0. */
	onConsole: ((bytes: Uint8Array) => void) | undefined;
	/** Gets what it sends on another port. */
	onAccessory: ((pin: number | undefined, bytes: Uint8Array) => void) | undefined;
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

	/** Bytes arrive on a pin at its port's speed. What the FIFO has no room for is lost. */
	feed(pin: number | undefined, bytes: Uint8Array): void {
		const port = [...this.#ports.values()].find(({ options }) => options.receive === pin);
		if (!port) return;
		for (let start = 0; start < bytes.length; start += BURST_LENGTH) {
			const burst = bytes.subarray(start, start + BURST_LENGTH);
			port.busyUntil = Math.max(port.busyUntil, this.#scheduler.now) + duration(port, burst.length);
			this.#scheduler.at(port.busyUntil, () => this.#arrive(port, burst));
		}
	}

	/** The stand-in for `embedded:io/serial`. */
	serialClass(gpio: Gpio): unknown {
		const uarts = this;
		return class Serial {
			readonly #port: Port;
			readonly #pins: number[];

			constructor(options: SerialOptions) {
				if (options.format !== "buffer") throw new Error("the stand-in has the buffer format only");
				if (uarts.#ports.has(options.port)) throw new Error("port in use");
				this.#pins = [options.receive, options.transmit].filter((pin) => pin !== undefined);
				gpio.claim(...this.#pins);
				this.#port = { options, fifo: [], busyUntil: 0, notified: false, room: FIFO_LENGTH };
				uarts.#ports.set(options.port, this.#port);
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
				uarts.#ports.delete(this.#port.options.port);
				gpio.release(...this.#pins);
			}
		};
	}

	#isOpen(port: Port): boolean {
		return this.#ports.get(port.options.port) === port;
	}

	#arrive(port: Port, bytes: Uint8Array): void {
		port.fifo.push(...bytes.subarray(0, FIFO_LENGTH - port.fifo.length));
		if (port.notified) return;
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
		else this.onAccessory?.(port.options.transmit, bytes.slice());
		this.#scheduler.at(this.#scheduler.now + duration(port, FIFO_LENGTH - port.room), () => {
			port.room += bytes.length;
			this.#post(() => {
				if (this.#isOpen(port) && port.room === FIFO_LENGTH) port.options.onWritable?.(port.room);
			});
		});
	}
}

function duration(port: Port, length: number): number {
	return (length * BITS_PER_BYTE * 1000) / port.options.baud;
}
