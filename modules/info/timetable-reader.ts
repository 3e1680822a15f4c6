// Reads a timetable as people and spreadsheets write it. Errors name the row and the cause.

import { ListSplitter } from "signalbox/system/list-splitter";
import { TextStream } from "signalbox/system/text-stream";
import { Ambiguity, type Choices, inRow } from "./ambiguity";
import { CODE_PAGE_NAMES, decodeCodePage, findMisreadWord, WESTERN } from "./code-pages";
import { CsvReader, type TypedRow } from "./csv";
import { alignCells, checkLayout, findLayout, type Layout } from "./csv-layout";
import type { Train } from "./train";
import { TrainReader } from "./train-reader";

/** This much of a file's start decides how it is read. */
const SAMPLE_LENGTH = 1536;
const PIECE_BYTES = 1024;
const MAX_JSON_TRAIN_BYTES = 4096;
const NOT_A_LIST = "the JSON must be one whole list";

/** Calls `take` for each train, and returns the headings of the columns that it had no use for. */
export function readTimetable(
	bytes: Uint8Array,
	take: (train: Train) => void,
	choices?: Choices,
): string[] {
	const reader = new TimetableReader(take, choices);
	for (let at = 0; at < bytes.length; at += PIECE_BYTES)
		reader.write(bytes.subarray(at, at + PIECE_BYTES));
	reader.finish();
	return reader.ignored;
}

/** The same for a file that comes in pieces. It may throw an Ambiguity. */
export class TimetableReader {
	/** Of a CSV file, once enough of it has come. */
	layout: Layout | undefined;
	readonly #take: (train: Train) => void;
	readonly #choices: Choices;
	readonly #trains: TrainReader;
	readonly #text = new TextStream((bytes) => this.decodeOther(bytes));
	#start = "";
	#format: CsvReader | ListSplitter | undefined;
	#count = 0;

	constructor(take: (train: Train) => void, choices: Choices = {}) {
		this.#take = take;
		this.#choices = choices;
		this.#trains = new TrainReader(choices.times);
		if (choices.charset) this.#text.encoding = charsetCalled(choices.charset);
	}

	get ignored(): string[] {
		return [...this.#trains.ignored];
	}

	get charset(): string {
		return this.#text.encoding ?? "utf-8";
	}

	write(bytes: Uint8Array): void {
		const isStart = !this.#format && this.#start === "";
		// A ZIP archive, or an older Excel's file.
		if (isStart && /^(?:504b03|d0cf11)/.test(bytes.subarray(0, 3).toHex()))
			throw new Error("this is a spreadsheet's own file, or an archive: save it as CSV");
		this.read(this.#text.decode(bytes), false);
	}

	finish(): void {
		this.read(this.#text.decode(new Uint8Array(0), true), true);
		if (this.#format instanceof ListSplitter) {
			if (this.#format.rest.trim() !== "[]") throw new Error(NOT_A_LIST);
		} else if (this.#count === 0) {
			throw new Error("the file has headings and no trains: to empty the timetable, send []");
		}
	}

	private decodeOther(bytes: Uint8Array): string {
		const { encoding = WESTERN } = this.#text;
		const text = decodeCodePage(bytes, encoding);
		if (encoding === "utf-8" || (!this.#choices.charset && /[ÂÃÅÐÑ][\u00a0-\u00bf]/.test(text)))
			throw new Ambiguity("charset", "part of the file is not in UTF-8: save the file as UTF-8");
		const word = this.#choices.charset ? undefined : findMisreadWord(text);
		if (word) {
			const advice = "name its charset, or save the file as UTF-8";
			throw new Ambiguity("charset", `"${word}" shows an encoding that is not clear: ${advice}`);
		}
		this.#text.encoding = encoding;
		return text;
	}

	private read(piece: string, isLast: boolean): void {
		let text = piece;
		if (!this.#format) {
			// Blanks say nothing about the format.
			this.#start = (/\S/.test(this.#start) ? this.#start : this.#start.slice(0, 256)) + piece;
			if (!/\S/.test(this.#start) && !isLast) return;
			if (this.#start.length < SAMPLE_LENGTH && !isLast) return;
			[text, this.#start] = [this.#start, ""];
			this.#format = looksLikeJson(text) ? this.openJson() : this.openCsv(text, isLast);
		}
		if (this.#format instanceof ListSplitter) this.#format.write(text);
		else for (const row of this.#format.rows(text, isLast)) this.takeRow(row);
	}

	private openJson(): ListSplitter {
		return new ListSplitter({
			maxItem: MAX_JSON_TRAIN_BYTES,
			maxRest: MAX_JSON_TRAIN_BYTES,
			onItem: (json) => inRow(++this.#count, () => this.#take(this.#trains.fromJson(json))),
			tooLong: (part) =>
				new Error(
					part === "item"
						? `row ${this.#count + 1} may hold ${MAX_JSON_TRAIN_BYTES} bytes`
						: NOT_A_LIST,
				),
		});
	}

	private openCsv(text: string, isWhole: boolean): CsvReader {
		if (hasLineOfJsonList(text))
			throw new Error("the JSON has other text before its list: remove all that is above the [");
		const layout = findLayout(text, isWhole, this.#choices.columns);
		const { columns, heading, sample, delimiter } = layout;
		this.layout = layout;
		checkLayout(layout);
		for (const [at, column] of columns.entries()) {
			if (!column) this.#trains.ignore(heading?.cells[at] ?? "");
			if (column !== "time" && column !== "arrival") continue;
			for (const { cells } of sample) this.#trains.times.learn(cells[at] ?? "");
		}
		this.layout = { ...layout, sample: sample.slice(0, 3) };
		return new CsvReader(delimiter);
	}

	private takeRow(row: TypedRow): void {
		const layout = this.layout as Layout;
		if (row.number <= (layout.heading?.number ?? 0)) return;
		this.#count++;
		inRow(row.number, () => {
			const cells = alignCells(row, layout, this.#choices).map(withoutGuard);
			this.#take(this.#trains.fromCells(layout.columns, cells));
		});
	}
}

/** A download has an apostrophe before whatever a spreadsheet would take for a formula. */
function withoutGuard(cell: string): string {
	return cell[0] === "'" && "=+-@".includes(cell[1]) ? cell.slice(1) : cell;
}

/** A title in brackets, as a CSV file may have, is no list. */
function looksLikeJson(text: string): boolean {
	const visible = /\S/g;
	const [first, second] = [visible.exec(text)?.[0], visible.exec(text)?.[0] ?? "]"];
	return first === "{" || (first === "[" && /[[\]{"\d]/.test(second));
}

/** As below a comment or a Markdown fence. A CSV cell would have its quotes doubled. */
function hasLineOfJsonList(text: string): boolean {
	return /\n {0,16}\[\s{0,32}\{\s{0,32}"\w{1,16}":/.test(text);
}

function charsetCalled(label: string): string {
	const name = label
		.toLowerCase()
		.replace(/^(?:cp|windows|win)-?/, "windows-")
		.replace(/^(?:latin-?1|iso-8859-1)$/, WESTERN)
		.replace(/^latin-?2$/, "iso-8859-2")
		.replace(/^(?:utf8|(?:us-)?ascii)$/, "utf-8")
		.replace(/^utf-?16$/, "utf-16le");
	const known = ["utf-8", "utf-16le", "utf-16be", ...CODE_PAGE_NAMES];
	if (known.includes(name)) return name;
	throw new Error(`charset must be one of ${known.join(", ")}`);
}
