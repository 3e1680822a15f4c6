// The history as MQTT states, CSV and a chart's points.

import { chargeOf } from "signalbox/system/battery";
import { freezeGenerators } from "signalbox/system/generators";
import { offsetAt, type TimeZone } from "signalbox/system/time-zone";
import { formatTime } from "signalbox/system/wall-clock";
import { type Batch, Detail, decodeBatch, ERROR_NAMES, spanOf } from "./batch";
import { formatId } from "./frames";
import type { History, StoredBatch } from "./history";

/** What the meter or the sender does not measure is null. */
export interface State {
	readonly id: string;
	readonly ts: number;
	readonly e_kwh: number;
	readonly p_w: number | null;
	readonly p1_w: number | null;
	readonly p2_w: number | null;
	readonly p3_w: number | null;
	readonly bat_v: number | null;
	readonly bat_pct: number | null;
	/** These are there only if the meter counts them. */
	readonly e_out_kwh?: number;
	readonly gas_m3?: number;
	readonly water_m3?: number;
}

/** In Unix seconds, from `from` up to but not including `to`. */
export interface Query {
	readonly id: number;
	readonly from: number;
	readonly to: number;
}

function timeOf({ time, step, energy }: Batch, index: number): number {
	return time - step * (energy.length - 1 - index);
}

export function totalOf({ detail, power }: Batch, index: number): number | null {
	return detail === Detail.energyOnly ? null : power[0][index] + power[1][index] + power[2][index];
}

export function stateOf(id: number, batch: Batch, index = batch.energy.length - 1): State {
	const { detail, power, energy, batteryMillivolts, exported, gas, water } = batch;
	const hasPhases = detail === Detail.phases;
	return {
		id: formatId(id),
		ts: timeOf(batch, index),
		e_kwh: energy[index] / 1000,
		p_w: totalOf(batch, index),
		p1_w: hasPhases ? power[0][index] : null,
		p2_w: hasPhases ? power[1][index] : null,
		p3_w: hasPhases ? power[2][index] : null,
		bat_v: batteryMillivolts ? batteryMillivolts / 1000 : null,
		bat_pct: batteryMillivolts ? chargeOf(batteryMillivolts) : null,
		...(exported && { e_out_kwh: exported[index] / 1000 }),
		...(gas && { gas_m3: gas[index] / 1000 }),
		...(water && { water_m3: water[index] / 1000 }),
	};
}

/** Gives undefined after each batch that is not wanted, so that the reader can end its turn. */
function* storedFor(history: History, { id, from, to }: Query): Generator<StoredBatch | undefined> {
	for (let stored = history.read(0); stored; stored = history.read(stored.next)) {
		const [first, last] = spanOf(stored.payload);
		yield stored.id === id && last >= from && first < to ? stored : undefined;
	}
}

/** The last column is the time in the receiver's zone, in a form that spreadsheets read. */
export const CSV_HEADING =
	"ts_utc,p_w,p1_w,p2_w,p3_w,e_kwh,bat_v,bat_pct,rssi,snr,err_m,err_d,err_tx,err_last,e_out_kwh,gas_m3,water_m3,time_local\r\n";

export function* csvOf(
	history: History,
	query: Query,
	zone: TimeZone = { standard: 0 },
): Generator<string> {
	yield CSV_HEADING;
	for (const stored of storedFor(history, query)) {
		yield "";
		if (stored) for (const row of csvRowsOf(stored, zone, query)) yield row?.[1] ?? "";
	}
}

/** The time and the line of each sample within `span`. An undefined one only ends the turn. */
export function* csvRowsOf(
	{ id, rssi, snr, payload }: StoredBatch,
	zone: TimeZone,
	span?: Omit<Query, "id">,
): Generator<readonly [seconds: number, text: string] | undefined> {
	const batch = decodeBatch(payload);
	if (!batch) return;
	yield undefined;
	const tail = [rssi, snr, ...batch.errors.slice(0, 3), ERROR_NAMES[batch.errors[3]] ?? ""].join();
	// The zone's rules are slow, and the clocks change within few batches.
	const [offset, lastOffset] = [timeOf(batch, 0), batch.time].map((ts) =>
		offsetAt(zone, 1000 * ts),
	);
	yield undefined;
	for (let index = 0; index < batch.energy.length; index++) {
		const state = stateOf(id, batch, index);
		const { ts, p_w, p1_w, p2_w, p3_w, e_kwh, bat_v, bat_pct } = state;
		if (span && (ts < span.from || ts >= span.to)) continue;
		const head = [ts, p_w, p1_w, p2_w, p3_w, e_kwh.toFixed(3), bat_v, bat_pct].join();
		const counters = [
			state.e_out_kwh?.toFixed(3),
			state.gas_m3?.toFixed(3),
			state.water_m3?.toFixed(3),
		].join();
		const local = 1000 * ts + (offset === lastOffset ? offset : offsetAt(zone, 1000 * ts));
		yield [ts, `${head},${tail},${counters},${formatTime(local)}\r\n`];
	}
}

export interface Point {
	/** The start of its step. */
	ts: number;
	min_w: number | null;
	max_w: number | null;
	mean_w: number | null;
	/** At its end. */
	e_kwh: number;
}

/** A point for each `step` seconds that has samples. Its lowest and highest power keep the peaks. */
export function* pointsOf(
	history: History,
	query: Query,
	step: number,
): Generator<Point | undefined> {
	let point: Point | undefined;
	let [sum, count] = [0, 0];
	const finish = (): Point | undefined =>
		point && { ...point, mean_w: count ? Math.round(sum / count) : null };
	for (const stored of storedFor(history, query)) {
		const batch = stored && decodeBatch(stored.payload);
		yield undefined;
		if (!batch) continue;
		for (let index = 0; index < batch.energy.length; index++) {
			const time = timeOf(batch, index);
			const watts = totalOf(batch, index);
			if (time < query.from || time >= query.to) continue;
			if (time - (time % step) !== point?.ts) {
				if (point) yield finish();
				point = { ts: time - (time % step), min_w: watts, max_w: watts, mean_w: null, e_kwh: 0 };
				[sum, count] = [0, 0];
			}
			point.e_kwh = batch.energy[index] / 1000;
			if (watts === null) continue;
			point.min_w = Math.min(point.min_w ?? watts, watts);
			point.max_w = Math.max(point.max_w ?? watts, watts);
			sum += watts;
			count++;
		}
	}
	yield finish();
}

freezeGenerators(storedFor, csvOf, csvRowsOf, pointsOf);
