import Time from "time";
import Timer from "timer";

/** The SDK's timers take a signed 32-bit delay. */
const LONGEST_DELAY = 0x7fffffff;
const ONE_DAY = 86_400_000;

type OwnedTimer = Timer & { alarm: Alarm };

/** A one-shot timer that can be set again. It holds no SDK timer while idle. */
export class Alarm {
	readonly #callback: () => void;
	readonly #owner: object | undefined;
	#timer: Timer | undefined;

	/** A method and its `owner` take a seventh of the RAM that a closure does. */
	constructor(callback: () => void, owner?: object) {
		this.#callback = callback;
		this.#owner = owner;
	}

	/** One function serves all alarms, since a closure for each would take nine slots of RAM. */
	static #ring(timer: Timer): void {
		const { alarm } = timer as OwnedTimer;
		alarm.#timer = undefined;
		alarm.#callback.call(alarm.#owner);
	}

	get pending(): boolean {
		return this.#timer !== undefined;
	}

	/** Replaces any earlier setting. Never rings early. */
	set(delay: number): void {
		if (this.#timer !== undefined) Timer.clear(this.#timer);
		const whole = delay > LONGEST_DELAY ? LONGEST_DELAY : Math.ceil(delay);
		// biome-ignore lint/complexity/useMathMinMax: a call costs more, on every frame
		const timer = Timer.set(Alarm.#ring, whole > 0 ? whole : 0);
		(timer as OwnedTimer).alarm = this;
		this.#timer = timer;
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
		const passed = (ticks - this.#ticks) | 0;
		if (passed > 0) this.#elapsed += passed;
		this.#ticks = ticks;
		return this.#elapsed;
	}
}
