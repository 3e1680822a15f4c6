import type { Using } from "signalbox/roles/role";
import { randomFraction } from "signalbox/system/entropy";
import { REPORT_SETTINGS } from "./settings";

type Services = Using<["clock", "life", "settings"]>;

interface Suspended {
	readonly reportAt: number;
	readonly retryAt: number;
	readonly failures: number;
}

/** Each interval varies by this share, so that two boards do not collide every time. */
const JITTER = 0.1;
/** Boards whose power returns together also send together, perhaps before the receiver listens. */
const CROWDED_UNTIL_MS = 30_000;
const CROWD_SPREAD_MS = 8000;
const FIRST_RETRY_MS = 10_000;
const LONGEST_RETRY_MS = 900_000;

/** When the next report is due, and when an event that was not delivered is tried again. */
export class Schedule {
	/** Tries in a row that were not answered. */
	failures: number;
	readonly #services: Services;
	#reportAt: number;
	#retryAt: number;

	constructor(services: Services) {
		const suspended = services.life.retained.take<Suspended>("schedule");
		this.#services = services;
		this.failures = suspended?.failures ?? 0;
		this.#reportAt = suspended?.reportAt ?? 0;
		this.#retryAt = suspended?.retryAt ?? 0;
	}

	/** Milliseconds. Readings wait behind an event, since they hold the state that follows it. */
	waitFor(hasEvent: boolean): number {
		return Math.max(0, (hasEvent ? this.#retryAt : this.#reportAt) - this.#services.clock.now());
	}

	planReport(): void {
		const jitter = 1 + JITTER * (randomFraction() - 0.5);
		this.#reportAt = this.#services.clock.now() + this.interval * jitter;
	}

	reportNow(): void {
		this.#reportAt = 0;
	}

	/** Just after a start, a report that was not answered does not wait for the next interval. */
	repeatIfCrowded(): void {
		const now = this.#services.clock.now();
		if (now < CROWDED_UNTIL_MS) this.#reportAt = now + CROWD_SPREAD_MS * randomFraction();
	}

	retryNow(): void {
		this.#retryAt = 0;
	}

	note(wasDelivered: boolean): void {
		const pause = Math.min(FIRST_RETRY_MS * 2 ** this.failures, LONGEST_RETRY_MS, this.interval);
		this.failures = wasDelivered ? 0 : this.failures + 1;
		this.#retryAt = wasDelivered ? 0 : this.#services.clock.now() + pause;
	}

	suspend(): void {
		const suspended = { reportAt: this.#reportAt, retryAt: this.#retryAt, failures: this.failures };
		this.#services.life.retained.set("schedule", suspended);
	}

	private get interval(): number {
		return 1000 * this.#services.settings.get(REPORT_SETTINGS, "sensor.interval");
	}
}
