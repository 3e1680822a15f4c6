// Reads a timetable as people and spreadsheets write it. Errors name the row and the cause.

import { freezeGenerators } from "signalbox/system/generators";
import { listItems, parseTree } from "signalbox/system/json";
import { decodeUnicode, decodeWindows1252, oneLine, twoDigits } from "signalbox/system/text";
import { type CsvRow, readCsv } from "./csv";
import type { Train } from "./timetable";

type Column = "time" | "destination" | "platform" | "stops" | "origin" | "status" | "repeat";
type Entry = Partial<Record<Column, unknown>>;

/** Headings in lower case, with only their letters. */
const HEADINGS: Readonly<Record<Column, string>> = Object.freeze({
	time: " time departure departs depart dep departuretime zeit uhrzeit abfahrt heure ",
	destination: " destination dest to ziel nach ",
	platform: " platform plat plt track gleis voie ",
	stops: " stops callingat callsat calling via halte über ",
	origin: " origin from von ",
	status: " status remark remarks expected ",
	repeat: " repeat repeats every ",
});
const USUAL_ORDER = Object.freeze(["time", "destination", "platform", "stops"] as const);
const DELIMITERS = Object.freeze([",", ";", "\t", "|"]);
const MAX_TITLE_ROWS = 5;
const MAX_STOPS = 40;

/** Calls `take` for each train, and returns the headings of the columns that it had no use for. */
export function readTimetable(bytes: Uint8Array, take: (train: Train) => void): string[] {
	if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] === 3) {
		throw new Error("this is a spreadsheet's own file: save it as CSV");
	}
	// Not with a regular expression, which would copy every file.
	let text = decodeUnicode(bytes) ?? decodeWindows1252(bytes);
	if (text[0] === "\ufeff") text = text.slice(1);
	const ignored = new Set<string>();
	const entries = looksLikeJson(text) ? jsonEntries(text, ignored) : csvEntries(text, ignored);
	for (const [number, entry] of entries) {
		try {
			take(toTrain(entry));
		} catch (error) {
			throw new Error(`row ${number}: ${(error as Error).message}`);
		}
	}
	return [...ignored];
}

/** One train, from an object in JSON. */
export function readTrain(json: string): Train {
	const item = parseTree(json);
	if (item instanceof Error) throw new Error(`it ${item.message}`);
	if (!(item instanceof Map)) throw new Error("a train must be an object");
	return toTrain(toEntry([...item.keys()].map(columnOf), [...item.values()]));
}

/** A title in brackets, as a CSV file may have, is no list. */
function looksLikeJson(text: string): boolean {
	const visible = /\S/g;
	const [first, second] = [visible.exec(text)?.[0], visible.exec(text)?.[0] ?? "]"];
	return first === "{" || (first === "[" && /[[\]{"\d]/.test(second));
}

function columnOf(heading: string): Column | undefined {
	const word = ` ${heading.toLowerCase().replace(/\(.{0,64}\)|[^a-zü]/g, "")} `;
	return (Object.keys(HEADINGS) as Column[]).find((column) => HEADINGS[column].includes(word));
}

function* jsonEntries(text: string, ignored: Set<string>): Generator<[number, Entry]> {
	let number = 0;
	for (const item of listItems(text, parseTree)) {
		number++;
		if (item instanceof Error) throw new Error(`row ${number} ${item.message}`);
		if (!(item instanceof Map)) throw new Error(`row ${number}: a train must be an object`);
		const columns = mapHeadings([...item.keys()], number, ignored);
		yield [number, toEntry(columns, [...item.values()])];
	}
}

function* csvEntries(text: string, ignored: Set<string>): Generator<[number, Entry]> {
	const [delimiter, first] = findStart(text);
	const hasHeading = !looksLikeTime(first.cells[0]);
	const columns = hasHeading ? mapHeadings(first.cells, first.number, ignored) : USUAL_ORDER;
	for (const { number, cells } of readCsv(text, delimiter)) {
		if (number < first.number + Number(hasHeading)) continue;
		const surplus = cells.findIndex(
			(cell, index) =>
				cell !== "" &&
				(index >= columns.length || (first.cells[index] === "" && hasHeading && index > 0)),
		);
		if (surplus >= 0) {
			throw new Error(
				`row ${number}: "${cells[surplus]}" is in no named column; put a list of stops in quotes`,
			);
		}
		yield [number, toEntry(columns, cells)];
	}
}

/** The delimiter under which a row of headings, or else a first train, appears; and that row. */
function findStart(text: string): [string, CsvRow] {
	let fallback: [string, CsvRow] | undefined;
	let complaint: unknown;
	for (const delimiter of DELIMITERS) {
		let rows = 0;
		try {
			for (const row of readCsv(text, delimiter)) {
				const columns = row.cells.map(columnOf);
				if (
					columns.includes("time") &&
					(columns.includes("destination") || columns.includes("origin"))
				) {
					return fallback && fallback[1].number < row.number ? fallback : [delimiter, row];
				}
				if (row.cells.length > 1 && looksLikeTime(row.cells[0]) && rows === 0)
					fallback ??= [delimiter, row];
				if (++rows > MAX_TITLE_ROWS) break;
			}
		} catch (error) {
			// Under the wrong delimiter, quotes do not pair up and cells run together.
			complaint ??= error;
		}
	}
	if (fallback) return fallback;
	throw (
		complaint ?? new Error('no row names the columns: the first must have "time" and "destination"')
	);
}

function mapHeadings(
	headings: readonly string[],
	row: number,
	ignored: Set<string>,
): (Column | undefined)[] {
	const columns = headings.map(columnOf);
	for (const [index, column] of columns.entries()) {
		if (column && columns.indexOf(column) < index)
			throw new Error(`row ${row}: two columns give the ${column}`);
		if (!column && headings[index] !== "" && ignored.size < 8)
			ignored.add(headings[index].slice(0, 32));
	}
	return columns;
}

function toEntry(columns: readonly (Column | undefined)[], values: readonly unknown[]): Entry {
	const entry: Entry = {};
	for (const [index, column] of columns.entries()) if (column) entry[column] = values[index];
	return entry;
}

function looksLikeTime(cell: string): boolean {
	return /^(?:\d{1,2}|\*{1,8}|xx)?[:.h]\d\d\b/i.test(cell);
}

function toText(value: unknown, name: string): string {
	if (typeof value === "object" && value !== null) throw new Error(`the ${name} must be text`);
	return oneLine(String(value ?? ""))
		.trim()
		.toWellFormed();
}

function toTrain(entry: Entry): Train {
	const [destination, origin, status] = (["destination", "origin", "status"] as const).map((name) =>
		toText(entry[name], name),
	);
	const repeat = toText(entry.repeat, "repeat").toLowerCase();
	const { time, hourly } = readTime(toText(entry.time, "time"));
	if (destination === "" && origin === "") throw new Error("the destination is missing");
	if (!["", "daily", "day", "hourly", "hour"].includes(repeat)) {
		throw new Error(`repeat must be hourly or daily, not "${repeat}"`);
	}
	if (hourly && repeat.startsWith("da")) throw new Error("a daily train needs its hour");
	const { stops } = entry;
	const names = Array.isArray(stops)
		? stops
		: splitStops(typeof stops === "string" ? stops : toText(stops, "list of stops"));
	if (names.length > MAX_STOPS) throw new Error(`a train may have ${MAX_STOPS} stops`);
	return {
		time,
		destination,
		platform: toText(entry.platform, "platform").replace(/^(\d{1,16})[.,]0{1,16}$/, "$1"),
		stops: names.map((name) => toText(name, "name of a stop")).filter(Boolean),
		origin: origin || undefined,
		status: status || undefined,
		repeat: hourly || repeat.startsWith("hour") ? "hourly" : undefined,
	};
}

/** A comma may be part of a name, so it separates only where nothing else does. */
function splitStops(text: string): string[] {
	return text.split(/[;|\r\n]/.test(text) ? /[;|\r\n]/ : ",", MAX_STOPS + 1);
}

function readTime(text: string): { time: string; hourly: boolean } {
	const everyHour = /^(?:\*{1,8}|xx)?[:.]([0-5]\d)$/i.exec(text);
	if (everyHour) return { time: `00:${everyHour[1]}`, hourly: true };
	if (text === "") throw new Error("the time is missing");
	if (/^\d{1,32}[.,](?:\d|\d{3,32})$/.test(text)) {
		throw new Error(
			`"${text}" is a number that could mean several times: format the column as a time`,
		);
	}
	const match =
		/^(\d{1,2})(?:[:.h]?([0-5]\d)(?:[:.]00(?:\.0{1,16})?)?)?\s{0,16}(?:([ap])\.?\s?m\.?)?$/i.exec(
			text,
		);
	const half = match?.[3]?.toLowerCase();
	const hour = Number(match?.[1]);
	const minute = match?.[2] ?? (half ? "00" : undefined);
	if (!minute || (half ? hour < 1 || hour > 12 : hour > (minute === "00" ? 24 : 23))) {
		throw new Error(`"${text}" is not a time, such as 9:05 or 9:05 PM`);
	}
	const ofDay = half ? (hour % 12) + (half === "p" ? 12 : 0) : hour % 24;
	return { time: `${twoDigits(ofDay)}:${minute}`, hourly: false };
}

freezeGenerators(jsonEntries, csvEntries);
