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

	constructor(io: SerialClass, pin: number, baud: number, onBytes: (bytes: Uint8Array) => void) {
		this.#onBytes = onBytes;
		this.#interval = (BYTES_BETWEEN_READS * 10_000) / baud;
		const onReadable = (): void => this.read();
		this.#port = new io({ port: ACCESSORY_PORT, receive: pin, baud, format: "buffer", onReadable });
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
