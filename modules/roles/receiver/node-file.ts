// All that the receiver knows of a sensor node is one file, which each report replaces whole. So a
// report is stored together with its counter, or neither is. The functions throw if flash fails.

import { labelCode } from "signalbox/direct/report";
import type { SensorState, Wishes } from "signalbox/links/home/sensor-topics";
import { formatId } from "signalbox/meter/frames";
import { giveTitles, QUANTITIES, type Reading, readCode, rounded } from "signalbox/sensors/reading";
import { decodeUtf8, encodeUtf8 } from "signalbox/system/bytes";
import { Folder } from "signalbox/system/files";

export interface NodeFile {
	counter: number;
	/** The number of the last event that was taken. */
	lastEvent?: number;
	layout?: number;
	itemCount: number;
	/** The items that have come so far, in two lists. */
	codes: number[];
	values: (number | string | null)[];
	/** The number, the code and the value of each event that the broker has not acknowledged. */
	events: number[];
	/** Those that the node has not yet confirmed. */
	wishes: Wishes;
	/** Unix ms of the wish for the output, if the time was known. */
	wishedAt?: number;
	output?: boolean;
	interval?: number;
	millivolts?: number;
	rssi?: number;
	snr?: number;
	/** Unix ms, if the time was known. */
	heardAt?: number;
	isSilent?: boolean;
}

export const EVENT_FIELDS = 3;
const FOLDER = "nodes";
const FORMAT_VERSION = 1;

/** A node that has not been heard has an empty one. */
export function readNode(id: number): NodeFile {
	const [folder, name] = [new Folder(FOLDER), formatId(id)];
	const size = folder.size(name);
	if (size === 0)
		return { counter: 0, itemCount: 0, codes: [], values: [], events: [], wishes: {} };
	const { version, data } = JSON.parse(decodeUtf8(folder.read(name, 0, size)) ?? "");
	if (version === FORMAT_VERSION) return data;
	throw new Error(`the file of node ${name} has format ${version}, not ${FORMAT_VERSION}`);
}

export function writeNode(id: number, data: NodeFile): void {
	const text = JSON.stringify({ version: FORMAT_VERSION, data });
	new Folder(FOLDER).write(formatId(id), 0, encodeUtf8(text));
}

export function changeNode(id: number, change: (file: NodeFile) => void): void {
	const file = readNode(id);
	change(file);
	writeNode(id, file);
}

export function deleteNode(id: number): void {
	new Folder(FOLDER).delete(formatId(id));
}

export function storedNodes(): number[] {
	return new Folder(FOLDER).list().map((name) => Number.parseInt(name, 16));
}

/** Whether every reading and label of the node has come. */
export function isComplete({ layout, codes, itemCount }: NodeFile): boolean {
	return layout !== undefined && codes.length >= itemCount;
}

export function stateOf({ codes, values, output, interval }: NodeFile): SensorState {
	const readings: Reading[] = [];
	for (let index = 0; index < codes.length; index++) {
		const { sensor, kind } = readCode(codes[index]);
		const value = values[index];
		if (!kind || typeof value === "string") continue;
		const label = values[codes.indexOf(labelCode(sensor))];
		const [name, unit = ""] = typeof label === "string" ? label.split("\n") : [""];
		const isKnown = value !== null && (!QUANTITIES[kind].states || value === 0 || value === 1);
		readings.push({
			sensor,
			kind,
			value: isKnown ? rounded(kind, value) : null,
			name,
			unit,
			title: "",
		});
	}
	// An event may have brought a later sensor first.
	return { readings: giveTitles(readings.sort((a, b) => a.sensor - b.sensor)), output, interval };
}
