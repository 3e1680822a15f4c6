import Time from "time";
import { Alarm } from "./clock";

/** One tick may pass by chance. More than that shows that other work has run in between. */
const PUNCTUAL_MS = 1;
/** So a loop that is always busy still gets the work done. */
const MAX_PUT_OFF = 3;

/**
 * The SDK runs all timers that are due in one turn, which a receive window must wait for. Long work
 * that can wait queues here, and gets a turn in which nothing else has run, in the order of coming.
 */
export class Turns {
	/** An alarm is in it at most once. */
	readonly #waiting: PatientAlarm[] = [];
	readonly #next = new Alarm(this.giveTurn, this);
	#askedAt = 0;
	#putOff = 0;

	has(alarm: PatientAlarm): boolean {
		return this.#waiting.includes(alarm);
	}

	join(alarm: PatientAlarm): void {
		if (this.has(alarm)) return;
		if (this.#waiting.push(alarm) === 1) this.askForTurn();
	}

	leave(alarm: PatientAlarm): void {
		const place = this.#waiting.indexOf(alarm);
		if (place < 0) return;
		this.#waiting.splice(place, 1);
		if (this.#waiting.length === 0) this.#next.cancel();
	}

	/** A new timer comes last among those that are due. */
	private askForTurn(): void {
		this.#askedAt = Time.ticks;
		this.#next.set(0);
	}

	private giveTurn(): void {
		const isLate = ((Time.ticks - this.#askedAt) | 0) > PUNCTUAL_MS;
		if (isLate && this.#putOff++ < MAX_PUT_OFF) {
			this.askForTurn();
			return;
		}
		this.#putOff = 0;
		try {
			this.#waiting.shift()?.ring();
		} finally {
			if (this.#waiting.length > 0) this.askForTurn();
		}
	}
}

/** Like an `Alarm`, but once it is due, it waits for a turn of its own. */
export class PatientAlarm {
	readonly #turns: Turns;
	readonly #callback: () => void;
	readonly #owner: object | undefined;
	/** Made when it is first needed, since most never have a delay. */
	#delay: Alarm | undefined;

	constructor(turns: Turns, callback: () => void, owner?: object) {
		this.#turns = turns;
		this.#callback = callback;
		this.#owner = owner;
	}

	get pending(): boolean {
		return this.#delay?.pending === true || this.#turns.has(this);
	}

	/** Replaces any earlier setting. Without a delay, it keeps a place that it has in the queue. */
	set(delay: number): void {
		if (delay > 0) {
			this.#turns.leave(this);
			this.#delay ??= new Alarm(this.queue, this);
			this.#delay.set(delay);
		} else {
			this.#delay?.cancel();
			this.queue();
		}
	}

	cancel(): void {
		this.#delay?.cancel();
		this.#turns.leave(this);
	}

	/** For `Turns`. */
	ring(): void {
		this.#callback.call(this.#owner);
	}

	private queue(): void {
		this.#turns.join(this);
	}
}
