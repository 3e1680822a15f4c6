import { freezeGenerators } from "signalbox/system/generators";

export interface CsvRow {
	/** As a spreadsheet numbers it, from 1. */
	readonly number: number;
	readonly cells: readonly string[];
}

/** The rows that are not blank, with their cells trimmed. Throws on a quote that is left open. */
export function* readCsv(text: string, delimiter: string): Generator<CsvRow> {
	const cell = new RegExp(
		` *(?:"([^"]*(?:""[^"]*)*)" *|([^${delimiter}\\r\\n]*))([${delimiter}]|\\r\\n|\\r|\\n|$)`,
		"y",
	);
	let cells: string[] = [];
	for (let number = 1; ; ) {
		const [, quoted, plain, ending] = cell.exec(text) as RegExpExecArray;
		if (plain?.[0] === '"') throw new Error(`row ${number}: a quote is not closed`);
		cells.push((quoted?.replaceAll('""', '"') ?? plain).trim());
		if (ending === delimiter) continue;
		if (cells.some((content) => content !== "")) yield { number, cells };
		if (ending === "") return;
		cells = [];
		number++;
	}
}

freezeGenerators(readCsv);
