import { encodeUtf8 } from "signalbox/system/bytes";
import { freezeGenerators } from "signalbox/system/generators";
import { type CardJob, Operation, PIECE_BYTES } from "./card";
import type { CardLog, CardRow } from "./card-log";
import { dayFile } from "./paths";
import { type Progress, progressAt, readProgress, writeProgress } from "./progress";

const DAY_SECONDS = 86_400;
const ROWS_IN_A_TURN = 3;

/**
 * Adds what is new in a log to the card's files. Before rows go to a file, its length is noted on the
 * card. After a power cut or a pulled card, they are written again from there, so each is there once.
 */
export class Copy {
	readonly #log: CardLog;
	readonly #progressFile: string;
	/** Where the last copy was cut short, until its file has been opened again. */
	#unfinished: Progress | undefined;
	/** A row of the file that is being written. */
	#sample: CardRow | undefined;
	#file = "";
	#length = 0;
	#waiting = "";
	#waitingBytes = 0;

	constructor(log: CardLog, progressFile: string) {
		this.#log = log;
		this.#progressFile = progressFile;
	}

	*run(): CardJob {
		const log = this.#log;
		const stored = yield* readProgress(this.#progressFile);
		const isInFlash = stored.position >= log.start && stored.position <= log.end;
		let { position, rowsDone } = isInFlash ? stored : progressAt(log.start);
		if (isInFlash) this.#unfinished = stored;
		for (let record = log.read(position); record; record = log.read(position)) {
			yield* this.addRows(record.rows, position, rowsDone);
			[position, rowsDone] = [record.next, 0];
			yield;
		}
		yield* this.flush();
		if (position !== stored.position)
			yield* writeProgress(this.#progressFile, progressAt(position));
	}

	private *addRows(rows: Iterable<CardRow | undefined>, position: number, done: number): CardJob {
		let count = 0;
		for (const row of rows) {
			if (row && count >= done) {
				if (!this.isOpenFor(row)) yield* this.open(row, position, count);
				yield* this.add(row.text);
			}
			if (!row || ++count % ROWS_IN_A_TURN === 0) yield;
		}
	}

	private isOpenFor({ folder, seconds }: CardRow): boolean {
		const sample = this.#sample;
		return sample?.folder === folder && dayOf(sample.seconds) === dayOf(seconds);
	}

	private *open(row: CardRow, position: number, rowsDone: number): CardJob {
		yield* this.flush();
		const file = dayFile(row.folder, row.seconds);
		let length = Math.max(0, yield [Operation.size, file]);
		if (this.#unfinished?.file === file) length = Math.min(length, this.#unfinished.length);
		yield* writeProgress(this.#progressFile, { position, rowsDone, file, length });
		this.#unfinished = undefined;
		this.#sample = row;
		this.#file = file;
		this.#length = length;
		if (length === 0) yield* this.add(this.#log.heading);
	}

	private *add(text: string): CardJob {
		const { length } = encodeUtf8(text);
		if (this.#waitingBytes + length > PIECE_BYTES) yield* this.flush();
		this.#waiting += text;
		this.#waitingBytes += length;
	}

	private *flush(): CardJob {
		if (this.#waitingBytes === 0) return;
		yield [Operation.write, this.#file, this.#length, encodeUtf8(this.#waiting)];
		this.#length += this.#waitingBytes;
		this.#waiting = "";
		this.#waitingBytes = 0;
	}
}

function dayOf(seconds: number): number {
	return Math.floor(seconds / DAY_SECONDS);
}

const { prototype } = Copy as unknown as { prototype: Record<string, () => unknown> };
freezeGenerators(prototype.run, prototype.addRows, prototype.open, prototype.add, prototype.flush);
