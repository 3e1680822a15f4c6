// HDLC frames of type 3 (IEC 62056-46), which go by their length and have no escapes.

import { DlmsNotification } from "./dlms-notification";
import { type ParserListener, stepX25, X25_RESIDUE, X25_START } from "./parser";

const FLAG = 0x7e;
const FORMAT_TYPE = 0xa0;
const SEGMENTED = 0x0800;
const LENGTH_MASK = 0x07ff;
/** The format, two addresses of up to four bytes, the control byte and the check sequence. */
const MAX_HEADER = 13;
const CHECK_LENGTH = 2;

/** Reads the lists that Aidon, Kaifa and Kamstrup meters push on their HAN port. */
export class HdlcParser {
	readonly #listener: ParserListener;
	/** A header is looked for within a frame too, since that frame may have been cut short. */
	#header:
		| { length: number; format: number; crc: number; addresses: number; rest: number }
		| undefined;
	#notification: DlmsNotification | undefined;
	#remaining = 0;
	#isSegment = false;
	#crc = 0;
	#isFeeding = false;

	constructor(listener: ParserListener) {
		this.#listener = listener;
	}

	push(bytes: Uint8Array): void {
		if (this.#remaining === 0 && !this.#header && !bytes.includes(FLAG)) return;
		for (let at = 0; at < bytes.length; at++) {
			const byte = bytes[at];
			if (this.#remaining > 0) {
				this.#crc = stepX25(this.#crc, byte);
				if (--this.#remaining >= CHECK_LENGTH) this.#notification?.take(byte);
				else if (this.#remaining === 0) this.finish();
			}
			if (this.#header) this.takeHeader(byte);
			if (byte === FLAG)
				this.#header ??= { length: 0, format: 0, crc: X25_START, addresses: 0, rest: 3 };
		}
	}

	private takeHeader(byte: number): void {
		const header = this.#header;
		if (!header) return;
		header.crc = stepX25(header.crc, byte);
		header.length++;
		if (header.length > MAX_HEADER || (header.length === 1 && (byte & 0xf0) !== FORMAT_TYPE))
			this.#header = undefined;
		else if (header.length <= 2) header.format = (header.format << 8) | byte;
		// An address ends with a byte whose lowest bit is set.
		else if (header.addresses < 2) header.addresses += byte & 1;
		else if (--header.rest === 0) {
			this.#header = undefined;
			if (header.crc === X25_RESIDUE) this.begin(header.format, header.length);
		}
	}

	private begin(format: number, headerLength: number): void {
		const remaining = (format & LENGTH_MASK) - headerLength;
		if (remaining <= CHECK_LENGTH) return;
		if (this.#remaining > 0) this.drop();
		this.#notification ??= new DlmsNotification();
		this.#remaining = remaining;
		this.#isSegment = (format & SEGMENTED) !== 0;
		this.#crc = X25_RESIDUE;
		this.#listener.onSign();
	}

	private drop(): void {
		this.#notification = undefined;
		this.#listener.onDamaged();
	}

	private finish(): void {
		if (this.#crc !== X25_RESIDUE) this.drop();
		const notification = this.#notification;
		if (!notification || this.#isSegment) return;
		this.#notification = undefined;
		const registers = notification.finish();
		if (!registers) return;
		const values = registers.values();
		// The shortest list has the power drawn alone, and its zero would hide what is fed in.
		if (registers.isFeeding === undefined && this.#isFeeding && values.total === 0) return;
		this.#isFeeding = registers.isFeeding ?? false;
		this.#listener.onTelegram("DLMS", values);
	}
}
