// The energy of each hour and each day. The functions throw if flash fails.

import { freezeGenerators } from "signalbox/system/generators";
import { offsetAt, type TimeZone } from "signalbox/system/time-zone";
import { EARLIEST_TIME, formatTime } from "signalbox/system/wall-clock";
import type { Batch } from "./batch";
import {
	asStored,
	closedDays,
	DAY_SECONDS,
	type Period,
	type StoredDay,
	storeDay,
	storeHours,
} from "./closed-days";
import {
	deleteOpenDay,
	metersWithOpenDay,
	type OpenDay,
	readOpenDay,
	writeOpenDay,
} from "./open-day";
import { MAX_SENDERS } from "./pairing";
import type { Query } from "./readings";
import { MAX_WIDE_WATTS } from "./wide-columns";

export interface Total {
	/** The start of the hour. For a day, its date's midnight in UTC. */
	readonly ts: number;
	/** The local date. */
	readonly date: string;
	readonly in_kwh: number;
	/** Null if the meter does not count it. */
	readonly out_kwh: number | null;
}

const HOUR_SECONDS = 3600;
/** The day on which summer time ends has 25. */
const MAX_HOURS = 25;
/** No day ends within this time of its start, whatever the clocks do. */
const SHORTEST_DAY_SECONDS = 22 * HOUR_SECONDS;
/** A meter's counters may move in steps of a kWh, long after the energy was used. */
const SLACK_SECONDS = 60;

function localDay(zone: TimeZone, time: number): number {
	return Math.floor((time + offsetAt(zone, 1000 * time) / 1000) / DAY_SECONDS);
}

function newDay(zone: TimeZone, day: number): Pick<OpenDay, "day" | "start" | "hours"> {
	const midnight = 1000 * day * DAY_SECONDS;
	const start = midnight - offsetAt(zone, midnight - zone.standard - 1);
	return { day, start: start / 1000, hours: [[0]] };
}

/** A counter that falls, or rises faster than any load could make it, is another meter's. */
function riseOf(before: number | undefined, count: number, seconds: number): number {
	const rise = count - (before ?? count);
	const most = (MAX_WIDE_WATTS * (Math.max(0, seconds) + SLACK_SECONDS)) / HOUR_SECONDS;
	return rise >= 0 && rise <= most ? rise : 0;
}

/** Adds to this hour what the counters have risen by since the last sample. */
function book(open: OpenDay, hour: number, time: number, counters: readonly number[]): void {
	if (open.hours.length < counters.length) open.hours.push(open.hours[0].map(() => 0));
	for (const [at, hours] of open.hours.entries()) {
		while (hours.length <= hour) hours.push(0);
		if (at >= counters.length) continue;
		hours[hour] += riseOf(open.counters[at], counters[at], time - open.time);
		open.counters[at] = counters[at];
	}
	open.time = time;
}

/** Once the day's sum is stored, the day is left. A failing write must not store it with every batch. */
function closeDay(id: number, open: OpenDay, leave: () => void): void {
	storeDay(id, open);
	try {
		storeHours(id, open);
	} finally {
		leave();
	}
}

/**
 * Energy belongs to the hour of the first sample that shows it. The meter does the counting, so
 * the energy of a batch that never gets here is added with the next.
 */
export function addToTotals(id: number, batch: Batch, zone: TimeZone): void {
	const { energy, exported, step } = batch;
	const last = energy.length - 1;
	const first = batch.time - step * last;
	if (1000 * first < EARLIEST_TIME) return;
	let open = readOpenDay(id);
	for (let index = 0; index <= last; index++) {
		// A sample on the stroke of the hour ends the hour before.
		const moment = first + step * index - 1;
		const isSameDay = open && moment >= open.start && moment < open.start + SHORTEST_DAY_SECONDS;
		const day = open && isSameDay ? open.day : localDay(zone, moment);
		// A clock that is corrected across midnight does not open yesterday again.
		if (!open) open = { time: moment, counters: [], ...newDay(zone, day) };
		else if (day !== open.day && day !== open.day - 1) {
			const next: OpenDay = { ...open, ...newDay(zone, day) };
			closeDay(id, open, () => writeOpenDay(id, next));
			open = next;
		}
		const elapsed = Math.floor((moment - open.start) / HOUR_SECONDS);
		const hour = Math.min(MAX_HOURS - 1, Math.max(0, elapsed));
		// The batch's first sample may be a new meter's. After it, the last of each hour is enough.
		const left = open.start + (elapsed + 1) * HOUR_SECONDS - 1 - moment;
		if (index > 0) index = Math.min(last, index + Math.floor(left / step));
		const counters = exported ? [energy[index], exported[index]] : [energy[index]];
		book(open, hour, first + step * index, counters);
	}
	if (open) writeOpenDay(id, open);
}

/** A meter that is unpaired keeps its open day, in case it comes back, until there are too many. */
export function limitOpenDays(paired: readonly number[]): void {
	const ids = metersWithOpenDay();
	if (ids.length <= MAX_SENDERS) return;
	for (const id of ids) {
		const open = paired.includes(id) ? undefined : readOpenDay(id);
		if (open) closeDay(id, open, () => deleteOpenDay(id));
	}
}

/** A power cut may have closed a day twice, or closed one that is still open. The later copy counts. */
function* daysOf(id: number, period: Period): Generator<StoredDay | undefined> {
	const open = readOpenDay(id);
	let held: StoredDay | undefined;
	for (const stored of closedDays(id, period)) {
		yield stored && stored.day !== held?.day ? held : undefined;
		held = stored ?? held;
	}
	if (held?.day !== open?.day) yield held;
	if (open) yield asStored(open, period);
}

/** Oldest first, up to the latest sample. An undefined item only lets the reader end its turn. */
export function* totalsOf({ id, from, to }: Query, period: Period): Generator<Total | undefined> {
	for (const stored of daysOf(id, period)) {
		yield undefined;
		if (!stored || stored.start >= to || stored.start + MAX_HOURS * HOUR_SECONDS <= from) continue;
		const [drawn, fed] = stored.counters;
		const date = formatTime(1000 * stored.day * DAY_SECONDS).slice(0, 10);
		for (let hour = 0; hour < drawn.length; hour++) {
			const ts = stored.start + hour * HOUR_SECONDS;
			if (ts >= from && ts < to)
				yield { ts, date, in_kwh: drawn[hour] / 1000, out_kwh: fed ? fed[hour] / 1000 : null };
		}
	}
}

freezeGenerators(daysOf, totalsOf);
