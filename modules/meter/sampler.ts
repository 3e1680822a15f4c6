import { Alarm } from "signalbox/system/clock";
import { Balance } from "./balance";
import { type Batch, FIRST_SAMPLE_LENGTH, HEADER_LENGTH, MAX_SAMPLES, MAX_STEP } from "./batch";
import type { Reading } from "./obis";
import {
	addedLength,
	firstLength,
	type NamedColumns,
	nameColumns,
	type Row,
	rowOf,
} from "./sample-row";

export type Samples = Pick<Batch, "time" | "step"> & NamedColumns;

export interface SamplerOptions {
	/** The finest step that the owner wants, in seconds. */
	readonly minStep: number;
	/** Of the time, that batches may spend on the air if none is repeated. */
	readonly share: number;
	readonly maxLength: number;
	/** Takes what only schema 2 holds, too. Its batches then need `encodeWholeBatch`. */
	readonly isWide?: boolean;
	/** Milliseconds on the air for a batch of this length. */
	airtimeOf(length: number): number;
	onBatch(samples: Samples): void;
	/** The format cannot hold a reading's power, which is left out, or even its energy. */
	onOutOfRange(): void;
}

interface Open {
	readonly kind: number;
	readonly step: number;
	readonly columns: number[][];
	time: number;
	length: number;
}

/** So that the owner sees the link work soon after a start. */
const FIRST_BATCH_SAMPLES = 2;
/** It does not wait longer than this for a sample, since the power may last for seconds only. */
const FIRST_BATCH_MAX_STEP = 10;
const USUAL_SAMPLE_LENGTH = 4;

/** Makes batches of evenly spaced samples. A gap, a fall in the energy or a full frame ends one. */
export class Sampler {
	readonly balance = new Balance();
	/** Of the last sample. */
	isOutOfRange = false;
	readonly #options: SamplerOptions;
	readonly #silence = new Alarm(this.flush, this);
	#open: Open | undefined;
	#maxCount = FIRST_BATCH_SAMPLES;
	/** Seconds by which the batches so far have outrun their share of the air. */
	#debt = 0;
	#lastSample = { time: 0, step: 0 };
	#lastReadingAt = 0;
	/** The last few gaps between telegrams, in seconds. */
	readonly #gaps = [1, 1, 1, 1];

	constructor(options: SamplerOptions) {
		this.#options = options;
	}

	/** The finest step, in seconds, that the link can carry. */
	get linkStep(): number {
		return this.stepFor(0);
	}

	get step(): number {
		return this.#open?.step ?? this.nextStep;
	}

	/** `time` is in Unix seconds, with a fraction. */
	add(reading: Reading, time: number): void {
		this.#gaps.shift();
		this.#gaps.push(Math.abs(time - this.#lastReadingAt));
		this.#lastReadingAt = time;
		const { time: last, step } = this.#lastSample;
		if (time >= last - 1 && time < last + step - 0.5) return;

		const { isWide = false, maxLength } = this.#options;
		const whole = rowOf(this.balance.of(reading, time), isWide, maxLength);
		const row =
			whole ?? rowOf({ ...reading, total: undefined, phases: undefined }, isWide, maxLength);
		this.isOutOfRange = !whole;
		if (!whole) this.#options.onOutOfRange();
		if (!row) {
			this.flush();
			return;
		}
		if (!this.extend(row, time)) {
			this.flush();
			const length = firstLength(row.values);
			// The next batch keeps to the grid of the last, unless there was a gap.
			const start = this.isOnTime(time) ? last + step : Math.round(time);
			this.#open = {
				kind: row.kind,
				step: this.nextStep,
				time: start,
				length,
				columns: row.values.map((value) => [value]),
			};
		}
		const open = this.#open as Open;
		this.#lastSample = { time: open.time, step: open.step };
		const isSlowFirst = this.#maxCount === FIRST_BATCH_SAMPLES && open.step > FIRST_BATCH_MAX_STEP;
		if (isSlowFirst || open.columns[0].length >= this.#maxCount) this.flush();
		else this.#silence.set(1000 * (1.5 * open.step + 2));
	}

	flush(): void {
		const open = this.#open;
		if (!open) return;
		const { kind, time, step, length, columns } = open;
		const { airtimeOf, share, onBatch } = this.#options;
		this.#open = undefined;
		this.#silence.cancel();
		this.#debt = Math.min(
			MAX_STEP * MAX_SAMPLES,
			Math.max(0, this.#debt + airtimeOf(length) / share / 1000 - step * columns[0].length),
		);
		// The short first batch is paid for by the margin that repeats have.
		if (this.#maxCount === FIRST_BATCH_SAMPLES) this.#debt = 0;
		this.#maxCount = MAX_SAMPLES;
		onBatch({ time, step, ...nameColumns(kind, columns) });
	}

	close(): void {
		this.#silence.cancel();
	}

	private get nextStep(): number {
		const meterPeriod = Math.round(Math.min(...this.#gaps));
		const wanted = Math.max(this.#options.minStep, this.stepFor(this.#debt));
		return Math.min(
			MAX_STEP,
			meterPeriod > 1 ? Math.ceil(wanted / meterPeriod) * meterPeriod : wanted,
		);
	}

	private stepFor(debt: number): number {
		const { airtimeOf, share, maxLength } = this.#options;
		const fixed = HEADER_LENGTH + FIRST_SAMPLE_LENGTH;
		const count = Math.min(MAX_SAMPLES, 1 + Math.floor((maxLength - fixed) / USUAL_SAMPLE_LENGTH));
		const seconds = airtimeOf(fixed + USUAL_SAMPLE_LENGTH * (count - 1)) / share / 1000;
		return Math.ceil((seconds + debt) / count);
	}

	private isOnTime(time: number): boolean {
		const { time: last, step } = this.#lastSample;
		return Math.abs(time - last - step) <= Math.max(0.75, step / 2);
	}

	private extend({ kind, values }: Row, time: number): boolean {
		const open = this.#open;
		if (open?.kind !== kind || !this.isOnTime(time)) return false;
		const length = open.length + addedLength(open.columns, values);
		if (length > this.#options.maxLength) return false;
		for (const [column, value] of values.entries()) open.columns[column].push(value);
		open.time += open.step;
		open.length = length;
		return true;
	}
}
