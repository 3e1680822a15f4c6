// What a role keeps in flash, as the card's copier reads it.

import { offsetAt, type TimeZone } from "signalbox/system/time-zone";
import { formatTime } from "signalbox/system/wall-clock";

export interface CardRow {
	/** Lower-case letters, digits and hyphens. */
	readonly folder: string;
	/** Unix seconds, which choose the day's file; 0 if the time was not known. */
	readonly seconds: number;
	/** With its line's end. It has at most 1,024 bytes. */
	readonly text: string;
}

export interface CardRecord {
	/** Where to go on reading. */
	readonly next: number;
	/** The same each time that the record is read. An undefined one only ends the turn. */
	readonly rows: Iterable<CardRow | undefined>;
}

/** Records that are only ever added, at positions that grow. */
export interface CardLog {
	/** The card keeps how far it has got under this name. */
	readonly name: string;
	/** The first line of each file, with its end. */
	readonly heading: string;
	readonly start: number;
	readonly end: number;
	/** The record at `position`, or the next. Undefined at the end. */
	read(position: number): CardRecord | undefined;
}

/** A row whose first column is the Unix time and whose last is the local one, or empty ones. */
export function timedRow(folder: string, seconds: number, cells: string, zone: TimeZone): CardRow {
	const local = seconds ? formatTime(1000 * seconds + offsetAt(zone, 1000 * seconds)) : "";
	return { folder, seconds, text: `${seconds || ""},${cells},${local}\r\n` };
}
