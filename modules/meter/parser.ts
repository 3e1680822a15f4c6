// What the parsers of the meters' protocols share. Each takes bytes as they come, and keeps no telegram.

import type { Values } from "./registers";

export type Protocol = "IEC 62056-21" | "P1" | "SML" | "DLMS";

/** What stands in for a CRC. */
export interface Layout {
	/** By which the telegram is compared with others. */
	readonly shape: string;
	readonly hasBlockCheck: boolean;
	/** Something in it could not be read, which is damage unless the meter always sends it. */
	readonly isOdd: boolean;
}

export interface ParserListener {
	/** Something came that only this protocol sends, so the port is set rightly. */
	onSign(): void;
	onDamaged(): void;
	/** A telegram without a CRC comes with its layout. */
	onTelegram(protocol: Protocol, values: Values, layout?: Layout): void;
}

export const X25_START = 0xffff;
/** What is left after a frame and its own check sequence (RFC 1662, C.2). */
export const X25_RESIDUE = 0xf0b8;

const X25_TABLE = Object.freeze(
	Array.from({ length: 256 }, (_, byte) => {
		const low = (byte ^ (byte << 4)) & 0xff;
		return (low << 8) ^ (low << 3) ^ (low >> 4);
	}),
);

/** One byte of the reflected CRC with the polynomial 0x1021. */
export function stepX25(crc: number, byte: number): number {
	return (crc >> 8) ^ X25_TABLE[(crc ^ byte) & 0xff];
}

export function parityOf(byte: number): number {
	return (0x6996 >> ((byte ^ (byte >> 4)) & 15)) & 1;
}

/** The first `length` bytes, highest first. */
export function integerOf(bytes: Uint8Array, length: number, isSigned: boolean): number {
	let value = isSigned && bytes[0] > 0x7f ? -1 : 0;
	for (let at = 0; at < length; at++) value = value * 256 + bytes[at];
	return value;
}
