// The days that have ended, in two logs that all meters share. Their records are varints:
//   hours: the meter's id, the day, its start, the number of hours, and each counter's rises
//   days:  the meter's id, the day, and each counter's sum

import { freezeGenerators } from "signalbox/system/generators";
import { RecordLog } from "signalbox/system/record-log";
import { DAYS_FOLDER, type OpenDay } from "./open-day";
import { VarintReader, VarintWriter } from "./varints";

export type Period = "hour" | "day";

/** For the period "day", each counter has one value, and `start` is the date's midnight in UTC. */
export interface StoredDay {
	readonly day: number;
	readonly start: number;
	readonly counters: readonly ArrayLike<number>[];
}

export const DAY_SECONDS = 86_400;
/** A segment fills one block of the file system. */
const LOGS = Object.freeze(
	{
		hour: { folder: "hours", version: 1, segmentBytes: 4096, maxSegments: 20 },
		day: { folder: DAYS_FOLDER, version: 1, segmentBytes: 4096, maxSegments: 8 },
	},
	true,
);
/** Days count from the last of 2023, which saves a byte of each record for 44 years. */
const FIRST_DAY = 19_722;

const sumOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

export function asStored({ day, start, hours }: OpenDay, period: Period): StoredDay {
	if (period === "hour") return { day, start, counters: hours };
	return { day, start: day * DAY_SECONDS, counters: hours.map((each) => [sumOf(each)]) };
}

export function storeDay(id: number, { day, hours }: OpenDay): void {
	const byDay = new VarintWriter(2 + hours.length);
	for (const value of [id, day - FIRST_DAY, ...hours.map(sumOf)]) byDay.write(value);
	new RecordLog(LOGS.day).append(byDay.bytes);
}

export function storeHours(id: number, { day, start, hours }: OpenDay): void {
	const byHour = new VarintWriter(4 + hours.length * hours[0].length);
	for (const value of [id, day - FIRST_DAY, start, hours[0].length]) byHour.write(value);
	for (const rises of hours) byHour.writeRises(rises);
	new RecordLog(LOGS.hour).append(byHour.bytes);
}

/** Oldest first. Gives undefined for another meter's, so that the reader can end its turn. */
export function* closedDays(id: number, period: Period): Generator<StoredDay | undefined> {
	for (const { bytes } of new RecordLog(LOGS[period]).records()) {
		const reader = new VarintReader(bytes, 0);
		yield reader.read() === id ? readDay(reader, period) : undefined;
	}
}

function readDay(reader: VarintReader, period: Period): StoredDay {
	const day = FIRST_DAY + reader.read();
	const start = period === "day" ? day * DAY_SECONDS : reader.read();
	const count = period === "day" ? 1 : reader.read();
	const counters: ArrayLike<number>[] = [];
	while (reader.hasMore)
		counters.push(period === "day" ? [reader.read()] : reader.readRises(count));
	return { day, start, counters };
}

freezeGenerators(closedDays);
