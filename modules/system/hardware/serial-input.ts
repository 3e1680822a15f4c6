import { Alarm } from "signalbox/system/clock";
import type { SerialClass, SerialPort } from "./io";

/** Port 0 is the console's. */
const ACCESSORY_PORT = 1;
/** The FIFO holds 128 bytes and interrupts late, so it is also emptied after this many. */
const BYTES_BETWEEN_READS = 40;

/** Reads a GPS receiver or a meter. */
export class SerialInput {
	readonly #port: SerialPort;
	readonly #again = new Alarm(this.read, this);
	readonly #interval: number;
	readonly #onBytes: (bytes: Uint8Array) => void;

	constructor(
		io: SerialClass,
		pin: number,
		baud: number,
		onBytes: (bytes: Uint8Array) => void,
		transmit?: number,
	) {
		this.#onBytes = onBytes;
		this.#interval = (BYTES_BETWEEN_READS * 10_000) / baud;
		const onReadable = (): void => this.read();
		// The SDK takes a pin that is named and undefined for a wrong one.
		const pins = transmit === undefined ? { receive: pin } : { receive: pin, transmit };
		this.#port = new io({ port: ACCESSORY_PORT, ...pins, baud, format: "buffer", onReadable });
	}

	/** For a port that has a pin to transmit on: at most 128 bytes at a time. */
	write(bytes: Uint8Array): void {
		this.#port.write(bytes);
	}

	close(): void {
		this.#again.cancel();
		this.#port.close();
	}

	private read(): void {
		const buffer = this.#port.read();
		if (!buffer) return;
		this.#again.set(this.#interval);
		this.#onBytes(new Uint8Array(buffer));
	}
}
