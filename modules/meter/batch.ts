// The batch payload of the DD3 LoRa Bridge. docs/meter.md has the layout.

import { viewOf } from "signalbox/system/bytes";

/** The first is the original's only kind. The others keep a meter that gives less from being misread. */
export const Detail = Object.freeze({ phases: 1, totalOnly: 3, energyOnly: 5 });
export const ERROR_NAMES = Object.freeze(["", "meter", "decode", "loratx"]);
export const MAX_SAMPLES = 30;
export const MAX_STEP = 255;
export const HEADER_LENGTH = 20;
export const FIRST_SAMPLE_LENGTH = 10;

const MAGIC = 0xddb3;
const SCHEMA = 1;

export interface BatchHeader {
	readonly detail: number;
	readonly sender: number;
	readonly id: number;
	/** Of the last sample, in Unix seconds. */
	readonly time: number;
	/** Seconds. */
	readonly step: number;
	readonly batteryMillivolts: number;
	/** Meter, decode and transmit errors, and the kind of the last. */
	readonly errors: readonly number[];
}

/** What is decoded is packed, since a plain array takes 16 bytes for each number. */
export type Column = readonly number[] | Uint32Array | Int16Array;

export interface Batch extends BatchHeader {
	/** Wh. It never falls. */
	readonly energy: Column;
	/** For each phase, W. With "totalOnly", the first holds the total. */
	readonly power: readonly Column[];
}

export function fitsPower(watts: number): boolean {
	return watts >= -0x8000 && watts <= 0x7fff;
}

export function fitsEnergy(wattHours: number): boolean {
	return wattHours >= 0 && wattHours <= 0xffffffff;
}

/** By its extremes, which the engine finds in C. */
function fitsColumn(column: number, values: ArrayLike<number>): boolean {
	const fits = column === 0 ? fitsEnergy : fitsPower;
	return (
		fits(Math.min.apply(null, values as number[])) && fits(Math.max.apply(null, values as number[]))
	);
}

export function zigzag(difference: number): number {
	return (difference << 1) ^ (difference >> 31);
}

export function varintLength(value: number): number {
	return value < 0x80 ? 1 : Math.ceil((32 - Math.clz32(value)) / 7);
}

/** Throws a RangeError for what the format cannot hold. */
export function encodeBatch(batch: Batch): Uint8Array {
	const { energy, power, step } = batch;
	const count = energy.length;
	if (count < 1 || count > MAX_SAMPLES || step < 1 || step > MAX_STEP)
		throw new RangeError("the count or the step is out of range");
	const bytes = new Uint8Array(HEADER_LENGTH + FIRST_SAMPLE_LENGTH + 14 * count);
	const view = viewOf(bytes);
	view.setUint16(0, MAGIC, true);
	bytes.set([SCHEMA, batch.detail], 2);
	view.setUint16(4, batch.sender, true);
	view.setUint16(6, batch.id, true);
	view.setUint32(8, batch.time, true);
	bytes.set([step, count], 12);
	view.setUint16(14, batch.batteryMillivolts, true);
	bytes.set(
		batch.errors.map((errors) => Math.min(255, errors)),
		16,
	);

	let at = HEADER_LENGTH;
	for (const [column, values] of [energy, ...power].entries()) {
		if (!fitsColumn(column, values)) throw new RangeError("a value is out of range");
		if (column === 0) view.setUint32(at, values[0], true);
		else view.setInt16(at, values[0], true);
		at += column === 0 ? 4 : 2;
		for (let index = 1; index < count; index++) {
			let value = values[index] - values[index - 1];
			if (column > 0) value = zigzag(value);
			else if (value < 0) throw new RangeError("the energy falls");
			for (; value > 0x7f; value >>>= 7) bytes[at++] = value | 0x80;
			bytes[at++] = value;
		}
	}
	return bytes.slice(0, at);
}

/** The time of the first sample and of the last, without decoding the rest. */
export function spanOf(bytes: Uint8Array): [number, number] {
	const last = viewOf(bytes).getUint32(8, true);
	return [last - bytes[12] * (bytes[13] - 1), last];
}

/** Undefined for anything but one whole batch. */
export function decodeBatch(bytes: Uint8Array): Batch | undefined {
	if (bytes.length < HEADER_LENGTH + FIRST_SAMPLE_LENGTH) return undefined;
	const view = viewOf(bytes);
	const [schema, detail, step, count] = [bytes[2], bytes[3], bytes[12], bytes[13]];
	const isKnown =
		view.getUint16(0, true) === MAGIC &&
		schema === SCHEMA &&
		Object.values<number>(Detail).includes(detail);
	if (!isKnown || step === 0 || count === 0 || count > MAX_SAMPLES) return undefined;

	const columns: Column[] = [];
	let at = HEADER_LENGTH;
	for (let column = 0; column < 4; column++) {
		if (at + 2 > bytes.length) return undefined;
		let value = column === 0 ? view.getUint32(at, true) : view.getInt16(at, true);
		// Wide enough to show a value that is out of range, and copied without an iterator.
		const values = new Float64Array(count).fill(value);
		at += column === 0 ? 4 : 2;
		for (let index = 1; index < count; index++) {
			let change = bytes[at] & 0x7f;
			for (let scale = 0x80; bytes[at++] > 0x7f; scale *= 0x80)
				change += (bytes[at] & 0x7f) * scale;
			value += column === 0 ? change : change % 2 ? -(change + 1) / 2 : change / 2;
			values[index] = value;
		}
		if (!fitsColumn(column, values)) return undefined;
		columns.push(column === 0 ? new Uint32Array(values) : new Int16Array(values));
	}
	if (at !== bytes.length) return undefined;
	return {
		detail,
		sender: view.getUint16(4, true),
		id: view.getUint16(6, true),
		time: view.getUint32(8, true),
		step,
		batteryMillivolts: view.getUint16(14, true),
		errors: Array.from(bytes.subarray(16, HEADER_LENGTH)),
		energy: columns[0],
		power: columns.slice(1),
	};
}
