import type { CardLog, CardRow } from "signalbox/card/card-log";
import { READINGS_HEADING, readingRow } from "signalbox/roles/common/reading-rows";
import type { Using } from "signalbox/roles/role";
import {
	codeOf,
	idOf,
	QUANTITIES,
	type Reading,
	readCode,
	rounded,
} from "signalbox/sensors/reading";
import { viewOf } from "signalbox/system/bytes";
import { freezeGenerators } from "signalbox/system/generators";
import { RecordLog } from "signalbox/system/record-log";
import type { TimeZone } from "signalbox/system/time-zone";

export const HISTORY_USES = Object.freeze(["clock", "life", "time"] as const);
type Services = Using<typeof HISTORY_USES>;

/** Seconds of the board's clock, which runs on in sleep. */
interface Progress {
	/** Added to the clock, it gives a stamp that goes on from those of earlier starts. */
	readonly origin: number;
	readonly nextAt: number;
}

const STEP_SECONDS = 600;
const DAY_SECONDS = 86_400;
const UNIX_TIME_AT = 4;
const HEAD_LENGTH = 8;
const ITEM_LENGTH = 5;
/** Six whole segments hold a day, and the seventh is being filled. */
const POINTS_IN_A_SEGMENT = 24;
const MAX_SEGMENTS = 7;

/**
 * The last day's readings in flash, a point every ten minutes. A point is a stamp of the seconds that
 * the board has run, the Unix time or 0, and a code and a float for each reading. The stamp gives an
 * age where the time of day is not known, then or now. The methods throw if flash fails.
 */
export class ReadingHistory {
	readonly #services: Services;

	constructor(services: Services) {
		this.#services = services;
	}

	/** A contact or a PIR that is active now counts as active in the next point. */
	noteActive(readings: readonly Reading[]): void {
		const { retained } = this.#services.life;
		const before = retained.get<number>("active") ?? 0;
		let active = before;
		for (const { sensor, kind, value } of readings)
			if (value && QUANTITIES[kind].states) active |= 1 << sensor;
		if (active !== before) retained.set("active", active);
	}

	addIfDue(readings: readonly Reading[]): void {
		const { retained } = this.#services.life;
		const { seconds } = this;
		if (seconds < (this.progress?.nextAt ?? 0)) return;
		const bytes = new Uint8Array(HEAD_LENGTH + ITEM_LENGTH * readings.length);
		const log = openLog(bytes.length);
		const stamp = this.stampIn(log);
		const active = retained.take<number>("active") ?? 0;
		retained.set("history", { origin: stamp - seconds, nextAt: seconds + STEP_SECONDS });
		viewOf(bytes).setUint32(0, stamp, true);
		viewOf(bytes).setUint32(UNIX_TIME_AT, this.unixSeconds, true);
		for (const [index, reading] of readings.entries()) {
			const at = HEAD_LENGTH + ITEM_LENGTH * index;
			const value = (active >> reading.sensor) & 1 ? 1 : reading.value;
			bytes[at] = codeOf(reading);
			viewOf(bytes).setFloat32(at + 1, value ?? Number.NaN, true);
		}
		log.append(bytes);
	}

	/** JSON: `{age, values}` for each point, oldest first. The age is in seconds. */
	*toJsonPieces(): Generator<string> {
		const log = openLog(0);
		const [stamp, now] = [this.stampIn(log), this.unixSeconds];
		let lead = "[";
		for (const { bytes } of log.records()) {
			const then = viewOf(bytes).getUint32(UNIX_TIME_AT, true);
			const age = now && then ? now - then : stamp - viewOf(bytes).getUint32(0, true);
			if (age >= 0 && age <= DAY_SECONDS) {
				yield `${lead}{"age":${age},"values":{${membersOf(bytes)}}}`;
				lead = ",";
			}
			yield "";
		}
		yield lead === "[" ? "[]" : "]";
	}

	get cardLog(): CardLog {
		const log = openLog(0);
		const { zone } = this.#services.time;
		return {
			name: "readings",
			heading: READINGS_HEADING,
			start: log.start,
			end: log.end,
			read(position) {
				const record = log.read(position);
				return record && { next: record.next, rows: rowsOf(record.bytes, zone) };
			},
		};
	}

	/** A restart keeps it but sets the clock back, and it then no longer holds. */
	private get progress(): Progress | undefined {
		const progress = this.#services.life.retained.get<Progress>("history");
		return progress && this.seconds >= progress.nextAt - STEP_SECONDS ? progress : undefined;
	}

	private get seconds(): number {
		return Math.floor(this.#services.clock.now() / 1000);
	}

	private get unixSeconds(): number {
		return Math.floor((this.#services.time.now() ?? 0) / 1000);
	}

	private stampIn(log: RecordLog): number {
		return (this.progress?.origin ?? lastStamp(log)) + this.seconds;
	}
}

function openLog(pointLength: number): RecordLog {
	const segmentBytes = 2 + POINTS_IN_A_SEGMENT * (2 + pointLength);
	return new RecordLog({ folder: "readings", version: 1, segmentBytes, maxSegments: MAX_SEGMENTS });
}

function lastStamp(log: RecordLog): number {
	let stamp = 0;
	for (const { bytes } of log.records(log.lastSegment)) stamp = viewOf(bytes).getUint32(0, true);
	return stamp;
}

function membersOf(point: Uint8Array): string {
	const members: string[] = [];
	for (let at = HEAD_LENGTH; at < point.length; at += ITEM_LENGTH) {
		const { sensor, kind } = readCode(point[at]);
		const value = kind && rounded(kind, viewOf(point).getFloat32(at + 1, true));
		if (kind && value !== null) members.push(`"${idOf({ sensor, kind })}":${value}`);
	}
	return members.join();
}

function* rowsOf(point: Uint8Array, zone: TimeZone): Generator<CardRow | undefined> {
	const view = viewOf(point);
	const seconds = view.getUint32(UNIX_TIME_AT, true);
	for (let at = HEAD_LENGTH; at < point.length; at += ITEM_LENGTH)
		yield readingRow("readings", seconds, [point[at], view.getFloat32(at + 1, true)], zone);
}

freezeGenerators(rowsOf, ReadingHistory.prototype.toJsonPieces);
