import type { Modulation } from "./radio";

type Rate = Pick<Modulation, "spreadingFactor" | "bandwidth">;

/** Milliseconds. */
export function symbolTime({ spreadingFactor, bandwidth }: Rate): number {
	return ((1 << spreadingFactor) * 1000) / bandwidth;
}

/** Low-data-rate optimisation is mandatory once a symbol lasts over 16 ms (SX1276, 4.1.1.6). */
export function needsLowDataRate(rate: Rate): boolean {
	return symbolTime(rate) > 16;
}

/** Milliseconds from the start of the preamble to the end of the packet (SX1276, 4.1.1.7). */
export function timeOnAir(modulation: Modulation, payloadLength: number): number {
	const { spreadingFactor, codingRate, preamble, crc, implicitLength } = modulation;
	const headerBits = implicitLength === 0 ? 20 : 0;
	const crcBits = crc ? 16 : 0;
	const bitsInFirstBlock = 4 * (spreadingFactor - 2);
	const bitsPerBlock = 4 * (spreadingFactor - (needsLowDataRate(modulation) ? 2 : 0));
	const bitsLeft = 8 * payloadLength + headerBits + crcBits - bitsInFirstBlock;
	const blocks = Math.max(0, Math.ceil(bitsLeft / bitsPerBlock));
	return (preamble + 4.25 + 8 + blocks * codingRate) * symbolTime(modulation);
}
