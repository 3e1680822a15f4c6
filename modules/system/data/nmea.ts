// NMEA 0183: the sentences that tell a position or the time.

import { concatBytes, decodeUtf8 } from "./bytes";

export interface Position {
	readonly latitude: number;
	readonly longitude: number;
	/** Metres above sea level. */
	readonly altitude: number;
	/** How much the satellites' places in the sky enlarge the error: 1 is good, and 5 is poor. */
	readonly hdop?: number;
	/** How many the fix was made from. RMC tells neither this nor the HDOP. */
	readonly satellites?: number;
}

export interface Sentence {
	/** Undefined without a fix. */
	readonly position: Position | undefined;
	/** Without it, the position's altitude is 0. */
	readonly hasAltitude: boolean;
	/** Unix ms. */
	readonly time?: number;
}

/** The standard allows 82, and receivers with more decimals go beyond it. */
const MAX_SENTENCE_BYTES = 160;
const DOLLAR = 0x24;
const STAR = 0x2a;
/** The dollar sign, the talker's two letters and the kind's three. */
const HEAD_LENGTH = 6;
const GGA = 0x474741;
const GNS = 0x474e53;
const RMC = 0x524d43;
/** The talker of a maker's own sentences, such as Garmin's PGRMC. */
const PROPRIETARY = 0x50;
/** Modes that stand for a measured position. The others are a guess, a manual entry or a simulation. */
const MEASURED_MODES = "ADFPR";
/** GPS time begins in 1980, and a receiver that has lost count of the weeks gives such years. */
const FIRST_YEAR = 80;

/** Finds the sentences among any other bytes. Each begins at a dollar sign, and ends with its checksum. */
export class NmeaReader {
	readonly #onSentence: (sentence: Sentence) => void;
	/** Undefined while waiting for the next dollar sign. */
	#partial: Uint8Array | undefined;

	constructor(onSentence: (sentence: Sentence) => void) {
		this.#onSentence = onSentence;
	}

	push(bytes: Uint8Array): void {
		for (let start = 0, end = 0; start < bytes.length; start = end) {
			const dollar = bytes.indexOf(DOLLAR, start + 1);
			end = dollar < 0 ? bytes.length : dollar;
			const piece = bytes.subarray(start, Math.min(end, start + MAX_SENTENCE_BYTES));
			if (piece[0] === DOLLAR) this.take(piece.slice());
			else if (this.#partial) this.take(concatBytes(this.#partial, piece));
		}
	}

	private take(line: Uint8Array): void {
		const kind = (line[3] << 16) | (line[4] << 8) | line[5];
		const isWanted = (kind === GGA || kind === GNS || kind === RMC) && line[1] !== PROPRIETARY;
		this.#partial = undefined;
		if (line.length >= HEAD_LENGTH && !isWanted) return;
		const star = line.indexOf(STAR);
		if (star < 0 || line.length < star + 3) {
			if (line.length < MAX_SENTENCE_BYTES) this.#partial = line;
			return;
		}
		const fields = isWanted ? checkedFields(line.subarray(0, star + 3)) : undefined;
		if (fields) this.#onSentence(kind === RMC ? readRmc(fields) : readFix(fields));
	}
}

function checkedFields(line: Uint8Array): string[] | undefined {
	let checksum = 0;
	for (let at = line.length - 4; at > 0; at--) checksum ^= line[at];
	const [body, given] = decodeUtf8(line)?.split("*") ?? [];
	return Number.parseInt(given, 16) === checksum ? body.split(",") : undefined;
}

/** GGA has a number for the quality of its fix, where GNS has a mode for each satellite system. */
function readFix(fields: readonly string[]): Sentence {
	const quality = fields[6] ?? "";
	const isFix =
		(Number(quality) >= 1 && Number(quality) <= 5) ||
		[...quality].some((mode) => MEASURED_MODES.includes(mode));
	const place = isFix ? positionAt(fields, 2, Number(fields[9]) || 0) : undefined;
	const position = place && { ...place, hdop: ifTold(fields[8]), satellites: ifTold(fields[7]) };
	return { position, hasAltitude: true };
}

/** Receivers write a figure that they do not know as nothing, or as zero. */
function ifTold(text: string | undefined): number | undefined {
	const value = Number(text);
	return value > 0 && Number.isFinite(value) ? value : undefined;
}

function readRmc(fields: readonly string[]): Sentence {
	if (fields[2] !== "A") return { position: undefined, hasAltitude: false };
	// The mode came with version 2.3.
	const isFix = !fields[12] || MEASURED_MODES.includes(fields[12]);
	const position = isFix ? positionAt(fields, 3, 0) : undefined;
	return { position, hasAltitude: false, time: timeOf(fields[9], fields[1]) };
}

function positionAt(fields: readonly string[], at: number, altitude: number): Position | undefined {
	const latitude = degrees(fields[at], fields[at + 1] === "S");
	const longitude = degrees(fields[at + 2], fields[at + 3] === "W");
	const isOnEarth = Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180;
	// Some receivers claim a fix at 0° N, 0° E before they have one.
	return isOnEarth && (latitude || longitude) ? { latitude, longitude, altitude } : undefined;
}

function degrees(text: string, isNegative: boolean): number {
	const value = Number.parseFloat(text);
	return (isNegative ? -1 : 1) * (Math.floor(value / 100) + (value % 100) / 60);
}

function timeOf(date: string | undefined, clock: string): number | undefined {
	if (date?.length !== 6) return undefined;
	const [day, month, year] = pairs(date);
	const [hour, minute, second] = pairs(clock);
	const midnight = new Date(Date.UTC((year < FIRST_YEAR ? 2000 : 1900) + year, month - 1, day));
	const isDate = midnight.getUTCDate() === day && midnight.getUTCMonth() === month - 1;
	if (!(isDate && hour < 24 && minute < 60 && second <= 60)) return undefined;
	return midnight.getTime() + 1000 * (3600 * hour + 60 * minute + second);
}

function pairs(digits: string): number[] {
	return [0, 2, 4].map((at) => Number.parseInt(digits.slice(at, at + 2), 10));
}
