// Makes trains of the cells of a row, or of the members of a JSON object.

import { parseTree } from "signalbox/system/json";
import { oneLine, twoDigits } from "signalbox/system/text";
import type { Choices } from "./ambiguity";
import { COLUMNS, type Column, columnOf, JOINED, refuseRivals } from "./headings";
import { isHalfOfDay, TimeReader } from "./time-reader";
import type { Train } from "./train";
import { dayLater, describeDays, readDays } from "./weekdays";

type Entry = Partial<Record<Column, unknown>>;

const MAX_STOPS = 40;
const MAX_IGNORED = 8;
/** Files have few different texts for their days, and reading one takes long. */
const MAX_KNOWN_DAYS = 16;
const LONGEST_OWN_FORM = 800;
const MINUTES_A_DAY = 1440;

/** For the trains of one file. */
export class TrainReader {
	/** The headings of the columns that it had no use for. */
	readonly ignored = new Set<string>();
	readonly times: TimeReader;
	readonly #knownDays = new Map<string, number | undefined>();
	/** XS compiles a pattern whenever it meets one, so this one, for every cell, is kept. */
	// biome-ignore lint/suspicious/noControlCharactersInRegex: it looks for them
	readonly #control = /[\x00-\x1f\x7f-\x9f]/;
	/** The names of the last object's members, and their columns. The next mostly has the same. */
	#names = "";
	#columns: (Column | undefined)[] = [];

	constructor(times?: Choices["times"]) {
		this.times = new TimeReader(times);
	}

	ignore(heading: string): void {
		if (heading !== "" && this.ignored.size < MAX_IGNORED) this.ignored.add(heading.slice(0, 32));
	}

	fromJson(json: string): Train {
		const own = readOwnForm(json);
		if (own) return this.fromCells(Object.keys(own) as Column[], Object.values(own));
		const item = parseTree(json);
		if (item instanceof Error) throw new Error(`it ${item.message}`);
		if (!(item instanceof Map)) throw new Error("a train must be an object");
		const names: string[] = [...item.keys()];
		if (names.join("\n") !== this.#names) {
			this.#names = names.join("\n");
			this.#columns = names.map(columnOf);
			refuseRivals(this.#columns);
			for (const name of names.filter((_, at) => !this.#columns[at])) this.ignore(name);
		}
		return this.fromCells(this.#columns, [...item.values()]);
	}

	fromCells(columns: readonly (Column | undefined)[], values: readonly unknown[]): Train {
		const entry = toEntry(columns, values);
		const origin = this.toText(entry.origin, "origin");
		const [leaves, arrives] = [
			this.toText(entry.time, "time"),
			this.toText(entry.arrival, "arrival"),
		];
		const hasDeparture = !isBlank(leaves);
		// Under "Arrival, Departure", a train without the second ends here.
		const endsHere = !hasDeparture && origin !== "" && columns.includes("time");
		const destination = endsHere ? "" : this.toText(entry.destination, "destination");
		const half = this.toText(entry.half, "half of the day");
		const { minute, isHourly } = this.times.read(hasDeparture ? leaves : arrives, half);
		if (destination === "" && origin === "") throw new Error("the destination is missing");
		const { repeat, days } = this.readRepeat(entry, isHourly);
		return {
			time: clockText(minute),
			destination,
			platform: withoutDecimals(this.toText(entry.platform, "platform")),
			stops: this.readStops(entry.stops),
			origin: origin || undefined,
			status: this.toText(entry.status, "status") || undefined,
			repeat,
			arrival: hasDeparture ? this.readArrival(arrives, half, minute, repeat) : undefined,
			days: describeDays(minute >= MINUTES_A_DAY ? dayLater(days) : days),
		};
	}

	private toText(value: unknown, name: string): string {
		if (value === undefined || value === null) return "";
		if (typeof value === "object") throw new Error(`the ${name} must be text`);
		const text = `${value}`;
		return (this.#control.test(text) ? oneLine(text) : text).trim().toWellFormed();
	}

	private readStops(stops: unknown): string[] {
		const names = Array.isArray(stops)
			? stops
			: splitStops(typeof stops === "string" ? stops : this.toText(stops, "list of stops"));
		if (names.length > MAX_STOPS) throw new Error(`a train may have ${MAX_STOPS} stops`);
		return names.map((name) => this.toText(name, "name of a stop")).filter(Boolean);
	}

	private readArrival(
		text: string,
		half: string,
		departure: number,
		repeat: Train["repeat"],
	): string | undefined {
		if (isBlank(text)) return undefined;
		const { minute } = this.times.read(text, half);
		// The half of the day is the departure's, and the train may have come in the one before.
		const period = repeat ? 60 : half ? MINUTES_A_DAY / 2 : MINUTES_A_DAY;
		const wait = (departure - minute + 2 * MINUTES_A_DAY) % period;
		if (wait < period / 2) return wait ? clockText(departure - wait + MINUTES_A_DAY) : undefined;
		// After its departure, a train arrives somewhere else.
		this.ignore("Arrival");
		return undefined;
	}

	private readRepeat(entry: Entry, isHourly: boolean): { repeat?: "hourly"; days: number } {
		const word = this.toText(entry.repeat, "repeat").toLowerCase();
		const saysHourly = word === "hourly" || word === "hour";
		const saysDaily = word === "daily" || word === "day";
		if (isHourly && saysDaily) throw new Error("a daily train needs its hour");
		const repeats = this.readDays(saysHourly || saysDaily ? "" : word);
		if (!repeats) throw new Error(`repeat must be hourly or daily, not "${word}"`);
		const text = this.toText(Array.isArray(entry.days) ? entry.days.join() : entry.days, "days");
		const days = text === "" ? repeats : this.readDays(text);
		if (!days) throw new Error(`"${text}" are no days that are clear, such as Mon-Fri or Sat,Sun`);
		return { repeat: isHourly || saysHourly ? "hourly" : undefined, days };
	}

	private readDays(text: string): number | undefined {
		const days = this.#knownDays.get(text) ?? readDays(text);
		if (days && this.#knownDays.size < MAX_KNOWN_DAYS) this.#knownDays.set(text.slice(0, 80), days);
		return days;
	}
}

function toEntry(columns: readonly (Column | undefined)[], values: readonly unknown[]): Entry {
	const entry: Entry = {};
	for (let at = 0; at < values.length; at++) {
		const value = values[at];
		const column = columns[at] ?? (isHalfOfDay(`${value}`) ? "half" : undefined);
		if (!column || value === "") continue;
		entry[column] = entry[column] ? [entry[column], value].join(JOINED[column]) : value;
	}
	return entry;
}

function isBlank(time: string): boolean {
	return time === "" || time === "-" || time === "–" || time === "--";
}

/** A spreadsheet makes 3.0 of a 3. */
function withoutDecimals(platform: string): string {
	return platform.endsWith("0") ? platform.replace(/^(\d{1,16})[.,]0{1,16}$/, "$1") : platform;
}

/** The members of a train as the API and a backup write one, by the engine's own quick parser. */
function readOwnForm(json: string): Record<string, unknown> | undefined {
	const isFlat = json.lastIndexOf("{") === 0 && json.indexOf("[") === json.lastIndexOf("[");
	if (!isFlat || json.length > LONGEST_OWN_FORM) return undefined;
	try {
		// XS keeps only the members of these names, and the comparison shows that it had no others.
		const members = JSON.parse(json, COLUMNS as never);
		return JSON.stringify(members) === json.trimEnd() ? members : undefined;
	} catch {
		return undefined;
	}
}

/** A comma may be part of a name, so it separates only where nothing else does. */
function splitStops(text: string): string[] {
	const unified = text.replaceAll("|", ";").replaceAll("\r", ";").replaceAll("\n", ";");
	return unified.split(unified.includes(";") ? ";" : ",", MAX_STOPS + 1);
}

export function clockText(minute: number): string {
	return `${twoDigits(Math.floor(minute / 60) % 24)}:${twoDigits(minute % 60)}`;
}
