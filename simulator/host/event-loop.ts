import type { Cancel, Scheduler } from "../chips/scheduler";
import { QUEUE_LENGTH } from "./chip-limits";

/** One boot of one board: its hardware events, and its firmware's callbacks one at a time. */
export class EventLoop implements Scheduler {
	/** Timers that the firmware has running. */
	timers = 0;
	readonly #time: Scheduler;
	readonly #onException: (error: unknown) => void;
	readonly #pending = new Set<Cancel>();
	#busyUntil = 0;
	#busySince = 0;
	#messages = 0;
	#watchdog: { limit: number; bite(): void } | undefined;
	#alive = true;

	constructor(time: Scheduler, onException: (error: unknown) => void) {
		this.#time = time;
		this.#onException = onException;
	}

	get now(): number {
		return this.#time.now;
	}

	get firmwareNow(): number {
		return Math.max(this.now, this.#busyUntil);
	}

	get alive(): boolean {
		return this.#alive;
	}

	/** For hardware, which a busy firmware does not delay. */
	at(time: number, action: () => void): Cancel {
		if (!this.#alive) return () => {};
		const cancel = this.#time.at(time, () => {
			this.#pending.delete(cancel);
			try {
				action();
			} catch (error) {
				if (this.#alive) this.#onException(error);
			}
		});
		this.#pending.add(cancel);
		return () => {
			this.#pending.delete(cancel);
			cancel();
		};
	}

	/** For the firmware: runs the callback after `delay`, or when the loop is next free. */
	post(callback: () => void, delay = 0): Cancel {
		const attempt = (): void => {
			if (this.now < this.#busyUntil) cancel = this.at(this.#busyUntil, attempt);
			else callback();
		};
		let cancel = this.at(this.now + delay, attempt);
		return () => cancel();
	}

	/** For an interrupt or another task, whose callback waits in a queue of fixed length. */
	message(callback: () => void): void {
		if (++this.#messages > QUEUE_LENGTH)
			throw new Error(`over ${QUEUE_LENGTH} messages wait for XS: the chip loses some, or hangs`);
		this.post(() => {
			this.#messages--;
			callback();
		});
	}

	/** `bite` is called if the loop is ever busy for `limit` ms on end. */
	watch(limit: number, bite: () => void): void {
		this.#watchdog = { limit, bite };
	}

	/** The firmware waits for `ms`, as for the flash, after whatever else it has waited for. */
	wait(ms: number): void {
		this.stall(Math.max(0, this.#busyUntil - this.now) + ms);
	}

	/** Holds back every callback for `ms`, as slow JavaScript or a garbage collection does. */
	stall(ms: number): void {
		if (this.now >= this.#busyUntil) this.#busySince = this.now;
		this.#busyUntil = Math.max(this.#busyUntil, this.now + ms);
		const { limit = Number.POSITIVE_INFINITY, bite = () => {} } = this.#watchdog ?? {};
		if (this.#busyUntil - this.#busySince >= limit) this.at(this.#busySince + limit, bite);
	}

	/** A timer that was left waiting would keep all of this boot in memory until it was due. */
	kill(): void {
		this.#alive = false;
		for (const cancel of this.#pending) cancel();
		this.#pending.clear();
	}
}
