// The day that a meter's energy is being added to. It is one file, which each batch replaces whole.

import { decodeUtf8, encodeUtf8 } from "signalbox/system/bytes";
import { Folder } from "signalbox/system/files";
import { formatId } from "./frames";

export interface OpenDay {
	/** The local date, in days since 1970. */
	day: number;
	/** Unix seconds of its midnight. */
	start: number;
	/** Wh in each hour so far: those drawn, and then those fed in if the meter counts them. */
	hours: number[][];
	/** Of the last sample: its Unix seconds, and its counters in the same order. */
	time: number;
	counters: number[];
}

/** A folder takes 8 KB, so these files share that of the days' log, whose names are numbers. */
export const DAYS_FOLDER = "days";
const PREFIX = "open-";
const FORMAT_VERSION = 1;

export function readOpenDay(id: number): OpenDay | undefined {
	const [folder, name] = [new Folder(DAYS_FOLDER), PREFIX + formatId(id)];
	const size = folder.size(name);
	if (size === 0) return undefined;
	const { version, data } = JSON.parse(decodeUtf8(folder.read(name, 0, size)) ?? "");
	if (version === FORMAT_VERSION) return data;
	throw new Error(
		`the totals of meter ${formatId(id)} have format ${version}, not ${FORMAT_VERSION}`,
	);
}

export function writeOpenDay(id: number, data: OpenDay): void {
	const text = JSON.stringify({ version: FORMAT_VERSION, data });
	new Folder(DAYS_FOLDER).write(PREFIX + formatId(id), 0, encodeUtf8(text));
}

export function deleteOpenDay(id: number): void {
	new Folder(DAYS_FOLDER).delete(PREFIX + formatId(id));
}

export function metersWithOpenDay(): number[] {
	const names = new Folder(DAYS_FOLDER).list().filter((name) => name.startsWith(PREFIX));
	return names.map((name) => Number.parseInt(name.slice(PREFIX.length), 16));
}
