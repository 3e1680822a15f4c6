import type { Clock } from "signalbox/system/clock";

const WINDOW_MS = 60_000;

/** How much of about the last minute the channel was taken. */
export class ChannelUsage {
	readonly #clock: Clock;
	#share = 0;
	#at = 0;

	constructor(clock: Clock) {
		this.#clock = clock;
	}

	/** From 0 to about 1. */
	get share(): number {
		return this.#share * Math.exp((this.#at - this.#clock.now()) / WINDOW_MS);
	}

	add(airtime: number): void {
		this.#share = this.share + airtime / WINDOW_MS;
		this.#at = this.#clock.now();
	}
}
