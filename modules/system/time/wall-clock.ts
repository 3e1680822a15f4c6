import { Signal } from "signalbox/system/signal";
import type { Clock } from "./clock";
import { offsetAt, type TimeZone } from "./time-zone";

export type TimeSource = "ntp" | "lorawan" | "receiver" | "gps" | "rtc" | "owner";

/** 2024 to 2100. Anything else comes from a clock that was never set. */
export const EARLIEST_TIME = 1_704_067_200_000;
export const LATEST_TIME = 4_102_444_800_000;

export interface TimeFix {
	/** Unix time less the clock's. */
	readonly offset: number;
	readonly source: TimeSource;
	/** The clock's time when it was taken. */
	readonly takenAt: number;
}

/** The date and time, once something has told them. */
export class WallClock {
	readonly changed = new Signal();
	zone: TimeZone = { standard: 0 };
	fix: TimeFix | undefined;
	readonly #clock: Clock;

	constructor(clock: Clock, fix?: TimeFix) {
		this.#clock = clock;
		this.fix = fix;
	}

	/** Milliseconds since it was last set; Infinity if never. */
	get age(): number {
		return this.fix ? this.#clock.now() - this.fix.takenAt : Number.POSITIVE_INFINITY;
	}

	/** Unix ms. */
	now(): number | undefined {
		return this.fix && this.fix.offset + this.#clock.now();
	}

	/** The local time, as the Unix time at which UTC reads the same. */
	local(time = this.now()): number | undefined {
		return time === undefined ? undefined : time + offsetAt(this.zone, time);
	}

	/** Returns false, and changes nothing, for a time that cannot be right. */
	set(time: number, source: TimeSource): boolean {
		if (!(time >= EARLIEST_TIME && time < LATEST_TIME)) return false;
		const takenAt = this.#clock.now();
		this.fix = { offset: Math.round(time) - takenAt, source, takenAt };
		this.changed.emit();
		return true;
	}
}

/** "2026-03-29 02:30:00", of a time that is already in the zone wanted. */
export function formatTime(time: number): string {
	return new Date(time).toISOString().slice(0, 19).replace("T", " ");
}
