// What a receiver gives the card: its meters' history, and its sensors' reports.

import type { CardLog, CardRow } from "signalbox/card/card-log";
import type { Item } from "signalbox/direct/report";
import { formatId } from "signalbox/meter/frames";
import type { History, StoredBatch } from "signalbox/meter/history";
import { CSV_HEADING, csvRowsOf } from "signalbox/meter/readings";
import { READINGS_HEADING, readingRow } from "signalbox/roles/common/reading-rows";
import { viewOf } from "signalbox/system/bytes";
import { freezeGenerators } from "signalbox/system/generators";
import { RecordLog } from "signalbox/system/record-log";
import type { TimeZone } from "signalbox/system/time-zone";

/** A node's file holds only its last report, so the others wait here while there is a card. */
const REPORTS = Object.freeze({
	folder: "reports",
	version: 1,
	segmentBytes: 4000,
	maxSegments: 4,
});
// Little-endian: the node u16, Unix seconds u32 or 0, and then a code and a double for each reading.
const SECONDS_AT = 2;
const HEAD_LENGTH = 6;
const ITEM_LENGTH = 9;

export function meterLog(history: History, zone: TimeZone): CardLog {
	return {
		name: "meters",
		heading: CSV_HEADING,
		start: history.start,
		end: history.end,
		read(position) {
			const stored = history.read(position);
			return stored && { next: stored.next, rows: meterRows(stored, zone) };
		},
	};
}

function* meterRows(stored: StoredBatch, zone: TimeZone): Generator<CardRow | undefined> {
	const folder = `meter-${formatId(stored.id)}`;
	for (const row of csvRowsOf(stored, zone)) yield row && { folder, seconds: row[0], text: row[1] };
}

/** `now` is in Unix ms. Throws if flash fails. */
export function keepReport(id: number, items: readonly Item[], now = 0): void {
	const readings = items.filter(([, value]) => typeof value === "number");
	if (readings.length === 0) return;
	const bytes = new Uint8Array(HEAD_LENGTH + ITEM_LENGTH * readings.length);
	const view = viewOf(bytes);
	view.setUint16(0, id, true);
	view.setUint32(SECONDS_AT, now / 1000, true);
	for (const [index, [code, value]] of readings.entries()) {
		const at = HEAD_LENGTH + ITEM_LENGTH * index;
		bytes[at] = code;
		view.setFloat64(at + 1, value as number, true);
	}
	new RecordLog(REPORTS).append(bytes);
}

export function reportLog(zone: TimeZone): CardLog {
	const log = new RecordLog(REPORTS);
	return {
		name: "reports",
		heading: READINGS_HEADING,
		start: log.start,
		end: log.end,
		read(position) {
			const record = log.read(position);
			return record && { next: record.next, rows: reportRows(record.bytes, zone) };
		},
	};
}

function* reportRows(bytes: Uint8Array, zone: TimeZone): Generator<CardRow | undefined> {
	const view = viewOf(bytes);
	const folder = `sensor-${formatId(view.getUint16(0, true))}`;
	const seconds = view.getUint32(SECONDS_AT, true);
	for (let at = HEAD_LENGTH; at < bytes.length; at += ITEM_LENGTH)
		yield readingRow(folder, seconds, [bytes[at], view.getFloat64(at + 1, true)], zone);
}

freezeGenerators(meterRows, reportRows);
