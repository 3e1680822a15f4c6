import { freezeGenerators } from "signalbox/system/generators";

export interface CsvRow {
	/** As a spreadsheet numbers it, from 1. */
	readonly number: number;
	readonly cells: readonly string[];
}

const MAX_COLUMNS = 32;
const MAX_CELL_LENGTH = 600;

/** The rows that are not blank, with their cells trimmed. Throws on a quote that is left open. */
export function* readCsv(text: string, delimiter: string): Generator<CsvRow> {
	// Every part is bounded, since each match is a copy.
	const most = `{0,${MAX_CELL_LENGTH}}`;
	const cell = new RegExp(
		`(?: ${most}"((?:[^"]|"")${most})" ${most}|([^${delimiter}\\r\\n]${most}))([${delimiter}]|\\r\\n|\\r|\\n|$)`,
		"y",
	);
	let cells: string[] = [];
	for (let number = 1; ; ) {
		const [, quoted, plain, ending] = cell.exec(text) ?? [];
		if (ending === undefined)
			throw new Error(`row ${number}: a cell may hold ${MAX_CELL_LENGTH} characters`);
		if (plain?.trim()[0] === '"') throw new Error(`row ${number}: a quote is not closed`);
		const raw = quoted ?? plain;

		if (cells.length < MAX_COLUMNS) cells.push((quoted?.replaceAll('""', '"') ?? plain).trim());
		else if (raw.trim() !== "")
			throw new Error(`row ${number}: there may be ${MAX_COLUMNS} columns`);
		if (ending === delimiter) continue;
		if (cells.some((content) => content !== "")) yield { number, cells };
		if (ending === "") return;
		cells = [];
		number++;
	}
}

freezeGenerators(readCsv);
