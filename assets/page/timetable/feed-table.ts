// Reads the tables of a GTFS feed. One that breaks the format is refused, or its trains would be missed.

import type { Archive } from "./zip";

export const WEEKDAYS = [
	"monday",
	"tuesday",
	"wednesday",
	"thursday",
	"friday",
	"saturday",
	"sunday",
];

const NEEDED_COLUMNS = {
	"stops.txt": ["stop_id", "stop_name"],
	"stop_times.txt": ["trip_id", "stop_id", "stop_sequence"],
	"trips.txt": ["trip_id", "service_id"],
	"frequencies.txt": ["trip_id", "start_time", "end_time", "headway_secs"],
	"calendar.txt": ["service_id", ...WEEKDAYS, "start_date", "end_date"],
	"calendar_dates.txt": ["service_id", "date", "exception_type"],
};

/** The headings that a form is for, the form, and its name. */
const FORMS: readonly (readonly [RegExp, RegExp, string])[] = [
	[/_time$/, /^(\d+:\d\d?(:\d\d?)?)?$/, "a time such as 09:05:00"],
	[/^(start_|end_)?date$/, /^\d{8}$/, "a date such as 20260131"],
	[/^(stop_sequence|headway_secs)$/, /^\d+$/, "a whole number"],
	[/^[a-z]+day$/, /^[01]$/, "0 or 1"],
	[/^exception_type$/, /^[12]$/, "1 or 2"],
];

/** Calls `take` for each row of a table, if the feed has it. `cell` takes a heading. */
export async function eachRow(
	feed: Archive,
	name: keyof typeof NEEDED_COLUMNS,
	take: (cell: (heading: string) => string) => void,
): Promise<void> {
	const reader = (await feed.get(name)?.())?.pipeThrough(new TextDecoderStream()).getReader();
	let headings: string[] = [];
	let forms: ((typeof FORMS)[number] | undefined)[] = [];
	let cells: string[] = [];
	let row = 0;

	function takeHeadings(): void {
		headings = cells.map((heading) => heading.trim());
		forms = headings.map((heading) => FORMS.find(([headed]) => headed.test(heading)));
		const missing = NEEDED_COLUMNS[name].find((heading) => !headings.includes(heading));
		if (missing)
			throw new Error(
				`${name} has no column ${missing}. Its first line must have the headings, in small letters and with commas between them.`,
			);
	}

	function cell(heading: string): string {
		const column = headings.indexOf(heading);
		const text = cells[column]?.trim() ?? "";
		const [, form, wanted] = forms[column] ?? [];
		if (form?.test(text) === false)
			throw new Error(`${name}, row ${row}: ${heading} must be ${wanted}, and not "${text}".`);
		return text;
	}

	for (let rest = "", isDone = !reader; reader && !isDone; ) {
		const { done, value = "\n" } = await reader.read();
		// GTFS allows no line end within a cell.
		const lines = (rest + value).split(/[\r\n]+/);
		[rest, isDone] = [lines.pop() as string, done];
		for (const line of lines) {
			// A spreadsheet saves an empty row as its commas.
			if (!/[^\s,]/.test(line)) continue;
			cells = line.includes('"') ? splitQuoted(line) : line.split(",");
			if (++row === 1) takeHeadings();
			else if (cells.length > 1) take(cell);
		}
	}
}

function splitQuoted(line: string): string[] {
	return Array.from(
		`,${line}`.matchAll(/, *(?:"((?:[^"]|"")*)")?([^,]*)/g),
		([, quoted, plain]) => quoted?.replace(/""/g, '"') ?? plain,
	);
}
