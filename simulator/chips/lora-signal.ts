/** What a receiver must have set to hear a signal. */
export interface Tuning {
	readonly frequency: number;
	/** 0 for FSK, and for a carrier. */
	readonly sf: number;
	/** For FSK. */
	readonly bitRate?: number;
	/** The SX126x's own framing of SF5 and SF6. */
	readonly longSync?: boolean;
	readonly bandwidth: number;
	readonly syncWord: number;
	readonly invertedIq: boolean;
	readonly lowDataRate: boolean;
	readonly implicitHeader: boolean;
}

export interface Framing {
	readonly preambleSymbols: number;
	/** Parity bits for four data bits, 1 to 4. */
	readonly parityBits: number;
	readonly crc: boolean;
}

export interface LoRaSignal extends Tuning, Framing {
	readonly start: number;
	/** That of a carrier is known only when it stops. */
	end: number;
	/** dBm. */
	readonly power: number;
	readonly bytes: readonly number[];
	/** The sender stopped before the end. */
	cutShort?: boolean;
}

/** A signal as it reaches one antenna. */
export interface Arrival {
	readonly signal: LoRaSignal;
	readonly rssi: number;
}

const THERMAL_NOISE_DBM_PER_HZ = -174;
const NOISE_FIGURE_DB = 6;
/** A signal survives another of the same SF only if it is this much stronger. */
const CAPTURE_DB = 6;

/** For FSK, a "symbol" is a byte. */
export function symbolMs({
	sf,
	bandwidth,
	bitRate,
}: Pick<Tuning, "sf" | "bandwidth" | "bitRate">): number {
	return (bitRate ? 8 / bitRate : 2 ** sf / bandwidth) * 1000;
}

export function fskFormat(
	fsk: Record<"frequency" | "bitRate" | "syncWord" | "preambleBytes", number> & { crc: boolean },
): Tuning & Framing {
	const { preambleBytes, ...rest } = fsk;
	return {
		...rest,
		sf: 0,
		bandwidth: 2 * fsk.bitRate,
		invertedIq: false,
		lowDataRate: false,
		implicitHeader: false,
		preambleSymbols: preambleBytes,
		parityBits: 0,
	};
}

/** SX1276 data sheet, 4.1.1.7, and SX1262 data sheet, 6.1.4. */
export function durationMs(format: Tuning & Framing, length: number): number {
	const { sf, crc, implicitHeader, lowDataRate, parityBits, preambleSymbols } = format;
	// Three sync bytes and the length.
	if (format.bitRate) return (preambleSymbols + 4 + length + (crc ? 2 : 0)) * symbolMs(format);
	const numerator =
		8 * length - 4 * sf + (format.longSync ? 20 : 28) + (crc ? 16 : 0) - (implicitHeader ? 20 : 0);
	const denominator = 4 * (sf - (lowDataRate ? 2 : 0));
	const payloadSymbols = 8 + Math.max(Math.ceil(numerator / denominator) * (parityBits + 4), 0);
	return (preambleSymbols + (format.longSync ? 6.25 : 4.25) + payloadSymbols) * symbolMs(format);
}

export function snrOf({ signal, rssi }: Arrival): number {
	return rssi - noiseFloor(signal.bandwidth);
}

export function noiseFloor(bandwidth: number): number {
	return THERMAL_NOISE_DBM_PER_HZ + 10 * Math.log10(bandwidth) + NOISE_FIGURE_DB;
}

/** SX1276 data sheet, table 13: −5 dB at SF6, and 2.5 dB less for each step. */
export function isAudible(arrival: Arrival): boolean {
	return snrOf(arrival) >= -2.5 * (arrival.signal.sf - 4);
}

/** The demodulator tolerates an offset of a quarter of the bandwidth. */
export function sharesChannel(a: Tuning, b: Tuning): boolean {
	const close = Math.abs(a.frequency - b.frequency) <= a.bandwidth / 4;
	const sameWidth = Math.abs(a.bandwidth - b.bandwidth) <= a.bandwidth / 100;
	return close && sameWidth && a.sf === b.sf && a.invertedIq === b.invertedIq;
}

export function isSpoilt(arrival: Arrival, others: readonly Arrival[]): boolean {
	const { signal, rssi } = arrival;
	const collides = (other: Arrival): boolean =>
		other !== arrival &&
		other.signal.start < signal.end &&
		other.signal.end > signal.start &&
		sharesChannel(signal, other.signal) &&
		rssi - other.rssi < CAPTURE_DB;
	return signal.cutShort === true || others.some(collides);
}

/** Leaves out the arrivals that can no longer overlap one that is still under way. */
export function stillRelevant(arrivals: readonly Arrival[], now: number): Arrival[] {
	let earliest = now;
	for (const { signal } of arrivals)
		if (signal.end >= now) earliest = Math.min(earliest, signal.start);
	return arrivals.filter(({ signal }) => signal.end >= earliest);
}
