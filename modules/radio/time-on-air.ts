import type { Modulation } from "./radio";

type Rate = Pick<Modulation, "spreadingFactor" | "bandwidth">;

/** The sync word and the length byte. */
const FSK_HEADER_LENGTH = 4;

/** Milliseconds, for LoRa. */
export function symbolTime({ spreadingFactor, bandwidth }: Rate): number {
	return ((1 << spreadingFactor) * 1000) / bandwidth;
}

/** Low-data-rate optimisation is mandatory once a symbol lasts over 16 ms (SX1276, 4.1.1.6). */
export function needsLowDataRate(rate: Rate): boolean {
	return symbolTime(rate) > 16;
}

/**
 * Milliseconds from the start of the preamble to the end of the packet (SX1276, 4.1.1.7). The
 * SX126x frames SF5 and SF6 in a way of its own (SX1262, 6.1.4), so `chip` matters for those.
 */
export function timeOnAir(modulation: Modulation, payloadLength: number, chip = "SX127x"): number {
	const { spreadingFactor, codingRate, preamble, crc, implicitLength } = modulation;
	const crcBits = crc ? 16 : 0;
	if (modulation.modem === "fsk") {
		const bits = 8 * (preamble + FSK_HEADER_LENGTH + payloadLength) + crcBits;
		return (bits * 1000) / modulation.bitRate;
	}
	const longSync = spreadingFactor < 7 && chip === "SX126x";
	const headerBits = implicitLength === 0 ? 20 : 0;
	const bitsInFirstBlock = 4 * (spreadingFactor - (longSync ? 0 : 2));
	const bitsPerBlock = 4 * (spreadingFactor - (needsLowDataRate(modulation) ? 2 : 0));
	const bitsLeft = 8 * payloadLength + headerBits + crcBits - bitsInFirstBlock;
	const blocks = Math.max(0, Math.ceil(bitsLeft / bitsPerBlock));
	return (preamble + (longSync ? 6.25 : 4.25) + 8 + blocks * codingRate) * symbolTime(modulation);
}
