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
	const cellEnd = new RegExp(`[${delimiter}]|\\r\\n?|\\n|$`, "g");
	let cells: string[] = [];
	for (let number = 1, start = 0; ; ) {
		const quote = findQuoted(text, start);
		cellEnd.lastIndex = quote ? quote.close : start;
		const { 0: ending, index: end } = cellEnd.exec(text) as RegExpExecArray;
		const length = quote ? quote.close - quote.open - 1 : end - start;
		if (quote && (quote.close < 0 || find(/[^ ]|$/g, text, quote.close + 1) < end))
			throw new Error(`row ${number}: a quote is not closed`);
		if (length > MAX_CELL_LENGTH)
			throw new Error(`row ${number}: a cell may hold ${MAX_CELL_LENGTH} characters`);
		const raw = quote ? text.slice(quote.open + 1, quote.close) : text.slice(start, end);
		const cell = (quote ? raw.replaceAll('""', '"') : raw).trim();
		start = end + ending.length;

		if (cells.length < MAX_COLUMNS) cells.push(cell);
		else if (cell !== "") throw new Error(`row ${number}: there may be ${MAX_COLUMNS} columns`);
		if (ending === delimiter) continue;
		if (cells.some((content) => content !== "")) yield { number, cells };
		if (ending === "") return;
		cells = [];
		number++;
	}
}

/** The places of a cell's two quotes, if it starts with one. `close` is -1 if it stays open. */
function findQuoted(text: string, start: number): { open: number; close: number } | undefined {
	const open = find(/[^ ]|$/g, text, start);
	if (text[open] !== '"') return undefined;
	let close = text.indexOf('"', open + 1);
	while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
	return { open, close };
}

function find(pattern: RegExp, text: string, from: number): number {
	pattern.lastIndex = from;
	return pattern.exec(text)?.index ?? text.length;
}

freezeGenerators(readCsv);
