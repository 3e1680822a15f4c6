import { askCard, cardBytes, cardOutcome, openCard } from "signalbox/esp32/card";
import type { CardPins } from "signalbox/system/board";
import { toArrayBuffer } from "signalbox/system/bytes";
import { Alarm } from "signalbox/system/clock";

/** As modules/esp32/card.ts numbers them. */
export const Operation = Object.freeze({ mount: 0, space: 1, size: 2, read: 3, write: 4, list: 5 });
export const NO_SUCH_FILE = -4;
/** The most that one request reads or writes. */
export const PIECE_BYTES = 1024;

export type CardRequest = readonly [
	operation: number,
	path?: string,
	position?: number,
	bytes?: Uint8Array,
];

/**
 * Work on the card, written as a generator. It yields a request and is given its outcome, or has a
 * CardError thrown into it. A missing file is an outcome. Yielding nothing only ends the turn.
 */
export type CardJob<Result = void> = Generator<CardRequest | undefined, Result, number>;

const FAILURES: Readonly<Record<number, string>> = Object.freeze({
	"-1": "no card answers: put one in, or check its wires",
	"-2": "the card is not formatted as FAT32 or FAT16; one of 64 GB or more comes as exFAT",
	"-3": "the card is full: delete old files on a computer",
	"-5": "a file on the card is read-only, or its folder is full",
});
const OTHER_FAILURE = "the card's file system has failed: check it on a computer";

export class CardError extends Error {
	constructor(outcome: number) {
		super(FAILURES[outcome] ?? OTHER_FAILURE);
	}
}

/** The web server's connections and the copier. */
const MAX_JOBS = 10;
const FIRST_LOOK_MS = 2;
const LONGEST_LOOK_MS = 32;

/** Runs jobs on the card, one after the other. One that ends its turn lets the others go first. */
export class Card {
	readonly #jobs: CardJob[] = [];
	readonly #look = new Alarm(this.look, this);
	readonly #isHalted: () => boolean;
	/** Undefined unless the first job waits for an outcome. */
	#pause: number | undefined;

	/** Once `isHalted`, nothing more is asked of the card. */
	constructor({ select, out, clock, in: input }: CardPins, isHalted: () => boolean) {
		this.#isHalted = isHalted;
		openCard(select, out, clock, input);
	}

	/** False if too many are waiting. A job must catch its own errors. */
	run(job: CardJob): boolean {
		if (this.#jobs.length >= MAX_JOBS) return false;
		if (this.#jobs.push(job) === 1) this.#look.set(0);
		return true;
	}

	private look(): void {
		if (this.#isHalted()) return;
		const job = this.#jobs[0];
		const outcome = this.#pause === undefined ? 0 : cardOutcome();
		if (outcome === undefined) {
			this.#pause = Math.min(2 * (this.#pause ?? 0), LONGEST_LOOK_MS);
			this.#look.set(this.#pause);
			return;
		}
		this.#pause = undefined;
		const hasFailed = outcome < 0 && outcome !== NO_SUCH_FILE;
		this.follow(hasFailed ? job.throw(new CardError(outcome)) : job.next(outcome));
	}

	private follow({ done, value }: IteratorResult<CardRequest | undefined, void>): void {
		if (!done && value) {
			const [operation, path = "", position = 0, bytes] = value;
			askCard(operation, path, position, bytes && toArrayBuffer(bytes));
			this.#pause = FIRST_LOOK_MS;
		} else {
			const job = this.#jobs.shift() as CardJob;
			if (!done) this.#jobs.push(job);
		}
		if (this.#jobs.length > 0) this.#look.set(this.#pause ?? FIRST_LOOK_MS);
	}
}

/** What the job's last read or list has got. */
export function bytesRead(): Uint8Array {
	return new Uint8Array(cardBytes());
}
