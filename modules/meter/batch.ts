// A batch of samples. Schema 1 is that of the DD3 LoRa Bridge. docs/meter.md has the layouts.

import { concatBytes, viewOf } from "signalbox/system/bytes";
import { VarintReader, VarintWriter, zigzag } from "./varints";
import {
	COUNTER_NAMES,
	type Column,
	type Counters,
	counterBits,
	fitsAll,
	readCounter,
	readPower,
	writeCounter,
	writePower,
} from "./wide-columns";

export { varintLength, zigzag } from "./varints";
export type { Column } from "./wide-columns";

/** The first is the original's only kind. The others keep a meter that gives less from being misread. */
export const Detail = Object.freeze({ phases: 1, totalOnly: 3, energyOnly: 5 });
export const ERROR_NAMES = Object.freeze(["", "meter", "decode", "loratx"]);
export const MAX_SAMPLES = 30;
export const MAX_STEP = 255;
export const HEADER_LENGTH = 20;
export const FIRST_SAMPLE_LENGTH = 10;

export const WIDE_SCHEMA = 2;

const MAGIC = 0xddb3;
const FIRST_SCHEMA = 1;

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

export interface Batch extends BatchHeader, Counters {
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

type Columns = Omit<Batch, keyof BatchHeader>;

function fitsColumn(column: number, values: Column): boolean {
	return fitsAll(values, column === 0 ? fitsEnergy : fitsPower);
}

/** How many columns of power schema 2 has. Schema 1 always has three. */
function powerColumns(detail: number): number {
	if (detail === Detail.phases) return 3;
	return detail === Detail.totalOnly ? 1 : 0;
}

function encodeHeader(batch: Batch, schema: number, flags: number): Uint8Array {
	const { energy, step } = batch;
	const count = energy.length;
	if (count < 1 || count > MAX_SAMPLES || step < 1 || step > MAX_STEP)
		throw new RangeError("the count or the step is out of range");
	const bytes = new Uint8Array(HEADER_LENGTH);
	const view = viewOf(bytes);
	view.setUint16(0, MAGIC, true);
	bytes.set([schema, flags], 2);
	view.setUint16(4, batch.sender, true);
	view.setUint16(6, batch.id, true);
	view.setUint32(8, batch.time, true);
	bytes.set([step, count], 12);
	view.setUint16(14, batch.batteryMillivolts, true);
	bytes.set(
		batch.errors.map((errors) => Math.min(255, errors)),
		16,
	);
	return bytes;
}

/** In schema 1, which has no other counters. Throws a RangeError for a value that it cannot hold. */
export function encodeBatch(batch: Batch): Uint8Array {
	const { energy, power } = batch;
	const count = energy.length;
	const bytes = new Uint8Array(HEADER_LENGTH + FIRST_SAMPLE_LENGTH + 14 * count);
	const view = viewOf(bytes);
	bytes.set(encodeHeader(batch, FIRST_SCHEMA, batch.detail));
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

/** In schema 1 if that holds all of it, and otherwise in schema 2. Throws a RangeError if neither does. */
export function encodeWholeBatch(batch: Batch): Uint8Array {
	const { energy, power, detail } = batch;
	const bits = counterBits(batch);
	if (bits === 0 && [energy, ...power].every((values, column) => fitsColumn(column, values)))
		return encodeBatch(batch);
	const header = encodeHeader(batch, WIDE_SCHEMA, detail | (bits << 4));
	const writer = new VarintWriter((4 + COUNTER_NAMES.length) * energy.length);
	writeCounter(writer, energy);
	for (const values of power.slice(0, powerColumns(detail))) writePower(writer, values);
	for (const name of COUNTER_NAMES) {
		const values = batch[name];
		if (values) writeCounter(writer, values);
	}
	return concatBytes(header, writer.bytes);
}

export function isWide(bytes: Uint8Array): boolean {
	return bytes[2] === WIDE_SCHEMA;
}

/**
 * As much of a batch as schema 1 holds: without the other counters, and without the power if that is
 * too large. Undefined if even the energy is too large.
 */
export function encodeNarrowBatch(batch: Batch): Uint8Array | undefined {
	if (!fitsAll(batch.energy, fitsEnergy)) return undefined;
	if (batch.power.every((values) => fitsAll(values, fitsPower))) return encodeBatch(batch);
	const zeros = new Int16Array(batch.energy.length);
	return encodeBatch({ ...batch, detail: Detail.energyOnly, power: [zeros, zeros, zeros] });
}

/** The time of the first sample and of the last, without decoding the rest. */
export function spanOf(bytes: Uint8Array): [number, number] {
	const last = viewOf(bytes).getUint32(8, true);
	return [last - bytes[12] * (bytes[13] - 1), last];
}

/** The step and the `counterBits`, without decoding the rest. */
export function outlineOf(bytes: Uint8Array): { step: number; bits: number } {
	return { step: bytes[12], bits: bytes[3] >> 4 };
}

/** Undefined for anything but one whole batch, of either schema. */
export function decodeBatch(bytes: Uint8Array): Batch | undefined {
	if (bytes.length <= HEADER_LENGTH) return undefined;
	const view = viewOf(bytes);
	const [schema, flags, step, count] = [bytes[2], bytes[3], bytes[12], bytes[13]];
	const detail = isWide(bytes) ? flags & 0x8f : flags;
	const isKnown =
		view.getUint16(0, true) === MAGIC &&
		(schema === FIRST_SCHEMA || schema === WIDE_SCHEMA) &&
		Object.values<number>(Detail).includes(detail);
	if (!isKnown || step === 0 || count === 0 || count > MAX_SAMPLES) return undefined;
	const columns = isWide(bytes)
		? decodeWideColumns(bytes, flags, count)
		: decodeColumns(bytes, count);
	return (
		columns && {
			detail,
			sender: view.getUint16(4, true),
			id: view.getUint16(6, true),
			time: view.getUint32(8, true),
			step,
			batteryMillivolts: view.getUint16(14, true),
			errors: Array.from(bytes.subarray(16, HEADER_LENGTH)),
			...columns,
		}
	);
}

function decodeWideColumns(bytes: Uint8Array, flags: number, count: number): Columns | undefined {
	const reader = new VarintReader(bytes, HEADER_LENGTH);
	const energy = readCounter(reader, count);
	const power: Column[] = [];
	for (let phase = 0; phase < 3; phase++) {
		const values =
			phase < powerColumns(flags & 0x0f) ? readPower(reader, count) : new Int32Array(count);
		if (!values) return undefined;
		power.push(values);
	}
	const counters: Record<string, Column> = {};
	for (const name of COUNTER_NAMES.filter((_, bit) => flags & (0x10 << bit))) {
		const values = readCounter(reader, count);
		if (!values) return undefined;
		counters[name] = values;
	}
	return energy && reader.isWhole ? { energy, power, ...counters } : undefined;
}

function decodeColumns(bytes: Uint8Array, count: number): Columns | undefined {
	if (bytes.length < HEADER_LENGTH + FIRST_SAMPLE_LENGTH) return undefined;
	const view = viewOf(bytes);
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
	return at === bytes.length ? { energy: columns[0], power: columns.slice(1) } : undefined;
}
