import { PatientAlarm, Turns } from "./turns";

const MAX_WAITING = 4;

/** Gives each piece of work a turn of its own, so that the display and the radio wait less. */
export class Backlog {
	/** Other long work on the board queues here too. */
	readonly turns = new Turns();
	readonly #waiting: (() => void)[] = [];
	readonly #alarm = new PatientAlarm(this.turns, this.runNext, this);

	/** Past the limit, the oldest is done at once. */
	add(work: () => void): void {
		if (this.#waiting.push(work) > MAX_WAITING) this.runNext();
		this.#alarm.set(0);
	}

	/** Does what is waiting, now. */
	finish(): void {
		while (this.#waiting.length > 0) this.runNext();
		this.#alarm.cancel();
	}

	private runNext(): void {
		if (this.#waiting.length > 1) this.#alarm.set(0);
		this.#waiting.shift()?.();
	}
}
