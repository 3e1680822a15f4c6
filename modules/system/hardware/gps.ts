// NMEA 0183: GGA for the position, RMC for the time.

import { decodeUtf8 } from "signalbox/system/bytes";
import type { Clock } from "signalbox/system/clock";
import { LineReader } from "signalbox/system/line-reader";
import type { SerialClass } from "./io";
import { SerialInput } from "./serial-input";

export interface Position {
	readonly latitude: number;
	readonly longitude: number;
	/** Metres above sea level. */
	readonly altitude: number;
}

const BAUD = 9600;
const MAX_SENTENCE_BYTES = 120;
const MAX_AGE_MS = 10_000;
const DOLLAR = 0x24;
const STAR = 0x2a;
const GGA = 0x474741;
const RMC = 0x524d43;

export class Gps {
	readonly #clock: Clock;
	readonly #input: SerialInput;
	readonly #onTime: (time: number) => void;
	#position: Position | undefined;
	#fixedAt = 0;

	constructor(io: SerialClass, pin: number, clock: Clock, onTime: (time: number) => void) {
		const lines = new LineReader(MAX_SENTENCE_BYTES, (line) => line && this.take(line));
		this.#clock = clock;
		this.#onTime = onTime;
		this.#input = new SerialInput(io, pin, BAUD, (bytes) => lines.push(bytes));
	}

	/** Undefined without a recent fix. */
	get position(): Position | undefined {
		return this.#clock.now() - this.#fixedAt <= MAX_AGE_MS ? this.#position : undefined;
	}

	close(): void {
		this.#input.close();
	}

	private take(bytes: Uint8Array): void {
		const line = bytes.subarray(Math.max(0, bytes.lastIndexOf(DOLLAR)));
		const kind = (line[3] << 16) | (line[4] << 8) | line[5];
		const fields = kind === GGA || kind === RMC ? checkedFields(line) : undefined;
		if (!fields) return;
		if (kind === GGA) {
			this.#position = positionOf(fields);
			this.#fixedAt = this.#clock.now();
		} else if (fields[2] === "A") {
			const [[hour, minute, second], [day, month, year]] = [fields[1], fields[9]].map(pairs);
			this.#onTime(Date.UTC(2000 + year, month - 1, day, hour, minute, second));
		}
	}
}

function checkedFields(line: Uint8Array): string[] | undefined {
	const end = line.lastIndexOf(STAR);
	let checksum = 0;
	for (let at = 1; at < end; at++) checksum ^= line[at];
	const [body, given] = decodeUtf8(line)?.split("*") ?? [];
	return Number.parseInt(given, 16) === checksum ? body.split(",") : undefined;
}

function pairs(digits = ""): number[] {
	return [0, 2, 4].map((at) => Number.parseInt(digits.slice(at, at + 2), 10));
}

function positionOf([, , north, northSide, east, eastSide, quality, , , altitude]: string[]):
	| Position
	| undefined {
	const degrees = (text: string, isNegative: boolean): number => {
		const value = Number.parseFloat(text);
		return (isNegative ? -1 : 1) * (Math.floor(value / 100) + (value % 100) / 60);
	};
	const latitude = degrees(north, northSide === "S");
	const longitude = degrees(east, eastSide === "W");
	// From 6 on, the quality stands for a guess, a manual entry or a simulation.
	const isFix =
		Number(quality) >= 1 &&
		Number(quality) <= 5 &&
		Math.abs(latitude) <= 90 &&
		Math.abs(longitude) <= 180;
	return isFix ? { latitude, longitude, altitude: Number(altitude) || 0 } : undefined;
}
