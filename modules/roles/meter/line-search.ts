/** How a serial port is set. 7E1 is read as 8N1, and its parity checked by the parser. */
export interface Line {
	readonly baud: number;
	readonly inverted: boolean;
	readonly evenParity: boolean;
}

/** The commonest first: optical ports, P1 without and with an inverter, then HAN ports. */
// biome-ignore format: a table
const LINES: readonly (readonly [baud: number, inverted: boolean, evenParity: boolean])[] = Object.freeze([
	[9600, false, false], [115_200, true, false], [115_200, false, false], [2400, false, true],
	[2400, false, false], [9600, true, false], [2400, true, true], [2400, true, false],
	[19_200, false, false], [4800, false, false], [1200, false, false], [300, false, false],
	[19_200, true, false], [4800, true, false], [1200, true, false], [300, true, false],
], true);
/** A pause of this length ends a burst of bytes. */
const PAUSE_MS = 350;
/** A burst that has no pause is judged after this long. */
const LONGEST_BURST_MS = 5000;
/** A setting that has worked is kept through this much noise. */
const HOLD_MS = 120_000;
/** At a wrong rate a short telegram may give no byte at all. */
const SILENCE_MS = 330_000;

/** Tries one setting after another, for as long as bytes come that make no sense. */
export class LineSearch {
	index: number;
	readonly #first: number;
	#tunedAt: number;
	#senseAt = Number.NEGATIVE_INFINITY;
	#burstAt: number | undefined;
	#byteAt: number;
	#hasMoved = false;

	/** `found` is the index that worked before a restart. */
	constructor(baud: number, now: number, found = -1) {
		this.#first = LINES.findIndex(([rate]) => rate === baud);
		this.index = LINES[found] ? found : this.#first;
		this.#tunedAt = now;
		this.#byteAt = now;
		if (LINES[found]) this.#senseAt = now;
	}

	get line(): Line {
		const [baud, inverted, evenParity] = LINES[this.index];
		return { baud, inverted, evenParity };
	}

	/** Takes the outcome of each look at the port, and returns whether `line` has changed. */
	observe(now: number, hasBytes: boolean, madeSense: boolean): boolean {
		if (madeSense) this.#senseAt = now;
		if (hasBytes) {
			this.#byteAt = now;
			this.#burstAt ??= now;
		}
		const burstAt = this.#burstAt;
		if (burstAt === undefined) {
			const isLost = this.#senseAt < this.#tunedAt && this.index !== this.#first;
			return isLost && now - this.#byteAt > SILENCE_MS && this.moveOn(now);
		}
		const isEndless = now - burstAt >= LONGEST_BURST_MS;
		if (!isEndless && now - this.#byteAt < PAUSE_MS) return false;
		this.#burstAt = undefined;
		// The end of a telegram makes no sense at any setting.
		const isWhole = isEndless || burstAt - this.#tunedAt >= PAUSE_MS;
		return isWhole && now - this.#senseAt > HOLD_MS && this.moveOn(now);
	}

	private moveOn(now: number): true {
		// The owner's rate comes first, and then the table from its top.

		this.index = !this.#hasMoved && this.index > 0 ? 0 : (this.index + 1) % LINES.length;
		this.#hasMoved = true;
		this.#tunedAt = now;
		this.#byteAt = now;
		return true;
	}
}
