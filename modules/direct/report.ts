// What a node's report and the receiver's answer hold. docs/receiver.md has the layout.

import { MAX_NAME_BYTES, MAX_SENSORS, MAX_UNIT_BYTES } from "signalbox/sensors/reading";
import { concatBytes, decodeUtf8, encodeUtf8, viewOf } from "signalbox/system/bytes";
import { hasControls } from "signalbox/system/text";
import { decodeValue, encodeValue } from "./value";

/** A reading's code with its value, or a label's code with a sensor's name, "\n" and its unit. */
export type Item = readonly [code: number, value: number | string | null];

export interface Report {
	/** It rises with every frame. */
	readonly counter: number;
	/** An event's number; otherwise random, so that no two reports are alike. */
	readonly tag: number;
	readonly isEvent: boolean;
	/** Undefined if the node has none. */
	readonly output: boolean | undefined;
	/** 0 without a battery. */
	readonly millivolts: number;
	readonly interval: number;
	/** It changes whenever the node's sensors or their labels do. */
	readonly layout: number;
	/** How many items the node has. One frame may hold only some. */
	readonly itemCount: number;
	readonly items: readonly Item[];
}

export interface Answer {
	/** The report's counter was not above this one, so nothing was taken. */
	readonly staleUpTo?: number;
	/** The receiver has no room for the event yet. */
	readonly isFull?: boolean;
	/** The receiver lacks some of the node's items. */
	readonly wantsAll?: boolean;
	readonly output?: boolean;
	readonly interval?: number;
}

/** In place of a kind, in an item's code. */
const LABEL = 0x1f;
const MAX_LABEL_BYTES = MAX_NAME_BYTES + 1 + MAX_UNIT_BYTES;
/** Four readings and a label for each sensor. */
export const MAX_ITEMS = 5 * MAX_SENSORS;
export const REPORT_HEAD_LENGTH = 17;
export const LONGEST_ITEM = 2 + MAX_LABEL_BYTES;
export const ANSWER_LENGTH = 5;

const Flag = Object.freeze({
	hasOutput: 1,
	outputOn: 2,
	event: 4,
	stale: 4,
	full: 8,
	wantsAll: 16,
});

export function labelCode(sensor: number): number {
	return (sensor << 5) | LABEL;
}

function outputFlags(output: boolean | undefined): number {
	return output === undefined ? 0 : Flag.hasOutput | (output ? Flag.outputOn : 0);
}

function outputIn(flags: number): boolean | undefined {
	return flags & Flag.hasOutput ? (flags & Flag.outputOn) !== 0 : undefined;
}

export function encodeItem([code, value]: Item): Uint8Array {
	if (typeof value === "string") {
		const text = encodeUtf8(value);
		return concatBytes(Uint8Array.of(code, text.length), text);
	}
	const digits = encodeValue(code, value);
	const bytes = new Uint8Array(1 + digits.length);
	bytes[0] = code;
	bytes.set(digits, 1);
	return bytes;
}

export function encodeReport(report: Report): Uint8Array {
	const head = new Uint8Array(REPORT_HEAD_LENGTH);
	const view = viewOf(head);
	view.setUint32(0, report.counter, true);
	view.setUint32(4, report.tag, true);
	const flags = outputFlags(report.output) | (report.isEvent ? Flag.event : 0);
	view.setUint32(8, (report.interval << 8) | flags, true);
	view.setUint16(12, report.millivolts, true);
	view.setUint16(14, report.layout, true);
	head[16] = report.itemCount;
	return concatBytes(head, ...report.items.map(encodeItem));
}

/** Undefined if it is malformed. */
export function decodeReport(bytes: Uint8Array): Report | undefined {
	if (bytes.length < REPORT_HEAD_LENGTH || bytes[16] > MAX_ITEMS) return undefined;
	const view = viewOf(bytes);
	const items = decodeItems(bytes.subarray(REPORT_HEAD_LENGTH));
	const isEvent = (bytes[8] & Flag.event) !== 0;
	if (!items || items.length > bytes[16] || (isEvent && items.length !== 1)) return undefined;
	return {
		counter: view.getUint32(0, true),
		tag: view.getUint32(4, true),
		isEvent,
		output: outputIn(bytes[8]),
		interval: view.getUint32(8, true) >>> 8,
		millivolts: view.getUint16(12, true),
		layout: view.getUint16(14, true),
		itemCount: bytes[16],
		items,
	};
}

function decodeItems(bytes: Uint8Array): Item[] | undefined {
	const items: Item[] = [];
	for (let at = 0; at < bytes.length; ) {
		const code = bytes[at++];
		const read = (code & LABEL) === LABEL ? decodeLabel(bytes, at) : decodeValue(code, bytes, at);
		if (!read) return undefined;
		items.push([code, read.value]);
		at = read.end;
	}
	return items;
}

function decodeLabel(bytes: Uint8Array, at: number): { value: string; end: number } | undefined {
	const end = at + 1 + bytes[at];
	if (!(end <= bytes.length) || bytes[at] > MAX_LABEL_BYTES) return undefined;
	const value = decodeUtf8(bytes.subarray(at + 1, end));
	return value === undefined || hasControls(value.replace("\n", "")) ? undefined : { value, end };
}

export function encodeAnswer({
	staleUpTo,
	isFull,
	wantsAll,
	output,
	interval,
}: Answer): Uint8Array {
	const bytes = new Uint8Array(ANSWER_LENGTH);
	bytes[0] = outputFlags(output) | (isFull ? Flag.full : 0) | (wantsAll ? Flag.wantsAll : 0);
	if (staleUpTo !== undefined) bytes[0] |= Flag.stale;
	viewOf(bytes).setUint32(1, staleUpTo ?? interval ?? 0, true);
	return bytes;
}

export function decodeAnswer(bytes: Uint8Array): Answer | undefined {
	if (bytes.length < ANSWER_LENGTH) return undefined;
	const [flags, number] = [bytes[0], viewOf(bytes).getUint32(1, true)];
	if (flags & Flag.stale) return { staleUpTo: number };
	return {
		isFull: (flags & Flag.full) !== 0,
		wantsAll: (flags & Flag.wantsAll) !== 0,
		output: outputIn(flags),
		interval: number || undefined,
	};
}
