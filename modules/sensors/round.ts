import type { Board } from "signalbox/system/board";
import { Alarm, type Clock } from "signalbox/system/clock";
import { describeError } from "signalbox/system/errors";
import { Probe, type Wired } from "./probe";

export interface RoundListener {
	/** A text says why the sensor could not be read. */
	onResult(wired: Wired, result: readonly number[] | string): void;
	onRoundEnd(): void;
}

interface Job {
	readonly wired: Wired;
	probe?: Probe;
	dueAt: number;
}

/** Each takes about a hundred slots of the heap while it is open. */
const MAX_OPEN = 3;

/** Reads some sensors once. Their waits overlap, and each step of each has a turn of its own. */
export class Round {
	readonly #board: Board;
	readonly #clock: Clock;
	readonly #listener: RoundListener;
	readonly #alarm = new Alarm(this.step, this);
	#jobs: Job[];

	/** `delayOf` gives the milliseconds before a sensor's first step. */
	constructor(
		{ board, clock }: { board: Board; clock: Clock },
		sensors: readonly Wired[],
		delayOf: (wired: Wired) => number,
		listener: RoundListener,
	) {
		this.#board = board;
		this.#clock = clock;
		this.#listener = listener;
		this.#jobs = sensors.map((wired) => ({ wired, dueAt: clock.now() + delayOf(wired) }));
		this.plan();
	}

	close(): void {
		this.#alarm.cancel();
		for (const { probe } of this.#jobs) probe?.close();
	}

	private get next(): Job | undefined {
		const open = this.#jobs.filter(({ probe }) => probe);
		const isTaken = open.some(({ wired }) => wired.sensor.takesTurns);
		const able = (open.length < MAX_OPEN ? this.#jobs : open).filter(
			({ wired, probe }) => probe || !isTaken || !wired.sensor.takesTurns,
		);
		return able.sort((a, b) => a.dueAt - b.dueAt)[0];
	}

	private plan(): void {
		this.#alarm.set((this.next?.dueAt ?? 0) - this.#clock.now());
	}

	private step(): void {
		const job = this.next;
		if (!job) {
			this.#listener.onRoundEnd();
			return;
		}
		let result: readonly number[] | string | undefined;
		try {
			job.probe ??= new Probe(this.#board, job.wired);
			const { done, value } = job.probe.steps.next();
			if (done) result = value;
			// The clock counts whole milliseconds, and a chip's wait must not come out short.
			else job.dueAt = this.#clock.now() + value + Math.sign(value);
		} catch (error) {
			result = describeError(error);
		}
		if (result !== undefined) {
			job.probe?.close();
			this.#jobs = this.#jobs.filter((other) => other !== job);
		}
		this.plan();
		if (result !== undefined) this.#listener.onResult(job.wired, result);
	}
}
