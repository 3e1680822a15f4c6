/** A glitch is over by then. Changing a meter takes longer, so after such a silence the time is served. */
const LASTING_MS = 60_000;
/** Zero is what a meter says while it starts, and a new one soon leaves it. */
const ZERO_LASTING_MS = 300_000;
const LASTING_TELEGRAMS = 3;
const HOUR = 3_600_000;

interface Doubt {
	value: number;
	time: number;
	count: number;
	readonly believedAt: number;
}

/** A total that only rises. A fall, or a rise that is too fast, is believed once it has lasted. */
export class Counter {
	/** The last that was believed, and when it was read. */
	value: number | undefined;
	time = Number.NEGATIVE_INFINITY;
	readonly #step: number;
	readonly #mostPerHour: number;
	#doubt: Doubt | undefined;

	/** It may rise by `step` at once. No meter counts faster than `mostPerHour`. */
	constructor(step: number, mostPerHour: number) {
		this.#step = step;
		this.#mostPerHour = mostPerHour;
	}

	/** `perHour` is the fastest rise that is believed at once. */
	believes(value: number, now: number, perHour = this.#mostPerHour): boolean {
		const isBelieved =
			this.value === undefined ||
			this.follows(value - this.value, now - this.time, perHour) ||
			this.hasLasted(value, now);
		if (!isBelieved) return false;
		this.value = value;
		this.time = now;
		this.#doubt = undefined;
		return true;
	}

	private follows(rise: number, elapsed: number, perHour: number): boolean {
		return rise >= 0 && rise <= this.#step + (perHour * elapsed) / HOUR;
	}

	private hasLasted(value: number, now: number): boolean {
		let doubt = this.#doubt;
		const goesOn =
			doubt &&
			(doubt.value === 0) === (value === 0) &&
			this.follows(value - doubt.value, now - doubt.time, this.#mostPerHour);
		if (!doubt || !goesOn) {
			const wait = value === 0 ? ZERO_LASTING_MS : now - this.time > LASTING_MS ? 0 : LASTING_MS;
			doubt = { value, time: now, count: 0, believedAt: now + wait };
			this.#doubt = doubt;
		}
		doubt.value = value;
		doubt.time = now;
		return ++doubt.count >= LASTING_TELEGRAMS && now >= doubt.believedAt;
	}
}
