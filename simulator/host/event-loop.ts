import type { Cancel, Scheduler } from "../chips/scheduler";

/** One boot of one board: its hardware events, and its firmware's callbacks one at a time. */
export class EventLoop implements Scheduler {
	/** Timers that the firmware has running. */
	timers = 0;
	readonly #time: Scheduler;
	readonly #onException: (error: unknown) => void;
	#busyUntil = 0;
	#alive = true;

	constructor(time: Scheduler, onException: (error: unknown) => void) {
		this.#time = time;
		this.#onException = onException;
	}

	get now(): number {
		return this.#time.now;
	}

	get alive(): boolean {
		return this.#alive;
	}

	/** For hardware, which a busy firmware does not delay. */
	at(time: number, action: () => void): Cancel {
		return this.#time.at(time, () => {
			try {
				if (this.#alive) action();
			} catch (error) {
				if (this.#alive) this.#onException(error);
			}
		});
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

	/** Holds back every callback for `ms`, as slow JavaScript or a garbage collection does. */
	stall(ms: number): void {
		this.#busyUntil = Math.max(this.#busyUntil, this.now + ms);
	}

	kill(): void {
		this.#alive = false;
	}
}
