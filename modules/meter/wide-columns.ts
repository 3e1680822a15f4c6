// The samples of a batch of schema 2, which has more counters and wider numbers than schema 1.

import type { VarintReader, VarintWriter } from "./varints";

/** What is decoded is packed, since a plain array takes 16 bytes for each number. */
export type Column = readonly number[] | Uint32Array | Int16Array | Int32Array | Float64Array;

/** What some meters count beside the energy drawn. None of them ever falls. */
export interface Counters {
	/** Wh. */
	readonly exported?: Column;
	/** Litres. */
	readonly gas?: Column;
	readonly water?: Column;
}

export const COUNTER_NAMES = Object.freeze(["exported", "gas", "water"] as const);
export const MAX_WIDE_WATTS = 8_000_000;
/** Nine digits of kWh or m³. */
const MAX_COUNT = 999_999_999_999;

export function fitsWidePower(watts: number): boolean {
	return Math.abs(watts) <= MAX_WIDE_WATTS;
}

export function fitsCounter(count: number): boolean {
	return count >= 0 && count <= MAX_COUNT;
}

/** A bit for each of `COUNTER_NAMES` that is there. */
export function counterBits({ exported, gas, water }: Counters): number {
	return (exported ? 1 : 0) | (gas ? 2 : 0) | (water ? 4 : 0);
}

/** By its extremes, which the engine finds in C. */
export function fitsAll(values: Column, fits: (value: number) => boolean): boolean {
	return (
		fits(Math.min.apply(null, values as number[])) && fits(Math.max.apply(null, values as number[]))
	);
}

export function writeCounter(writer: VarintWriter, values: Column): void {
	if (!fitsAll(values, fitsCounter)) throw new RangeError("a value is out of range");
	const rises = new Float64Array(values.length - 1);
	for (let index = rises.length; index > 0; index--)
		rises[index - 1] = values[index] - values[index - 1];
	if (Math.min.apply(null, rises as never) < 0) throw new RangeError("a counter falls");
	writer.write(values[0]);
	writer.writeRises(rises);
}

export function writePower(writer: VarintWriter, values: Column): void {
	if (!fitsAll(values, fitsWidePower)) throw new RangeError("a value is out of range");
	writer.writeChanges(values);
}

/** Undefined if a value is out of range. */
export function readCounter(reader: VarintReader, count: number): Column | undefined {
	const values = reader.readCounts(count);
	return fitsCounter(values[count - 1]) ? values : undefined;
}

/** Undefined if a value is out of range. */
export function readPower(reader: VarintReader, count: number): Column | undefined {
	const values = reader.readChanges(count);
	return fitsAll(values, fitsWidePower) ? new Int32Array(values) : undefined;
}
