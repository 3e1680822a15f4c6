import Time from "time";
import Timer from "timer";

/** The SDK's timers take a signed 32-bit delay. */
const LONGEST_DELAY = 0x7fffffff;
const ONE_DAY = 86_400_000;

/** A one-shot timer that can be set again. It holds no SDK timer while idle. */
export class Alarm {
	readonly #ring: () => void;
	#timer: Timer | undefined;

	constructor(callback: () => void) {
		this.#ring = () => {
			this.#timer = undefined;
			callback();
		};
	}

	get pending(): boolean {
		return this.#timer !== undefined;
	}

	/** Replaces any earlier setting. Never rings early. */
	set(delay: number): void {
		this.cancel();
		this.#timer = Timer.set(this.#ring, Math.min(Math.max(0, Math.ceil(delay)), LONGEST_DELAY));
	}

	cancel(): void {
		if (this.#timer === undefined) return;
		Timer.clear(this.#timer);
		this.#timer = undefined;
	}
}

/** Milliseconds since start-up. Unlike `Time.ticks`, it never wraps or turns negative. */
export class Clock {
	#ticks = Time.ticks;
	#elapsed: number;

	constructor(start = 0) {
		this.#elapsed = start;
		// A whole turn of the 32-bit counter must not pass unseen.
		Timer.repeat(() => this.now(), ONE_DAY);
	}

	now(): number {
		const ticks = Time.ticks;
		// The desktop's ticks follow the wall clock, which can be set back.
		this.#elapsed += Math.max(0, (ticks - this.#ticks) | 0);
		this.#ticks = ticks;
		return this.#elapsed;
	}
}
