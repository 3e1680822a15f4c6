import type { I2cChip } from "./i2c-chips";
import type { Parts } from "./parts";
import type { Violation } from "./scheduler";

/** What a sensor's model is given when its power comes on. */
export interface Surroundings {
	/** What there is to measure. */
	readonly parts: Parts;
	readonly violation: Violation;
	/** In hex. Empty for the chip's usual one. */
	readonly address: string;
	/** Its power has been on for long, so it needs no time to start. */
	readonly wasOn: boolean;
	/** Milliseconds. */
	now(): number;
}

/** A chip on a wire that the processor and the chips can each pull low. Times are in microseconds. */
export interface WireChip {
	/** The processor has pulled the wire low, or let it go. */
	onEdge(level: number, at: number): void;
	pullsLow(at: number): boolean;
}

export type SensorModel = new (surroundings: Surroundings) => I2cChip | WireChip;

/** A chip has not acknowledged a byte. */
export class Refusal extends Error {}

export function addressOr({ address }: Surroundings, usual: number): number {
	return address ? Number.parseInt(address, 16) : usual;
}

/** The CRC of Sensirion and Aosong: x⁸ + x⁵ + x⁴ + 1, from all ones. */
export function crc8(bytes: readonly number[]): number {
	let crc = 0xff;
	for (const byte of bytes) {
		crc ^= byte;
		for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x80 ? 0x31 : 0)) & 0xff;
	}
	return crc;
}

/** As the bytes arrive, which on a bad cable is with one bit wrong. */
export function overCable({ badCable }: Parts, bytes: readonly number[]): Uint8Array {
	return Uint8Array.from(bytes, (byte, index) => (badCable && index === 1 ? byte ^ 0x04 : byte));
}
