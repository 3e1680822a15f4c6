// What the display shows of a node. A flash that has failed is reported when the next frame comes.

import type { MeterSummary } from "signalbox/links/meter/rows";
import { decodeBatch } from "signalbox/meter/batch";
import { formatId } from "signalbox/meter/frames";
import type { History } from "signalbox/meter/history";
import type { Pairing } from "signalbox/meter/pairing";
import { totalOf } from "signalbox/meter/readings";
import { attempt } from "signalbox/system/errors";
import { readNode, stateOf } from "./node-file";
import type { SensorSummary } from "./page";

/** `now` is Unix ms. */
export function meterSummary(
	{ id, name }: Pairing,
	history: History,
	now: number | undefined,
): MeterSummary {
	const label = name ? `${name} (${formatId(id)})` : `Sender ${formatId(id)}`;
	const stored = attempt(() => history.latest(id));
	const batch = stored && decodeBatch(stored.payload);
	if (!stored || !batch)
		return { name: label, watts: undefined, wattHours: undefined, note: "Not heard yet" };
	const minutes =
		now === undefined ? undefined : Math.max(0, Math.floor((now / 1000 - batch.time) / 60));
	const trend = Array.from(batch.energy, (_, sample) => totalOf(batch, sample));
	return {
		name: label,
		watts: trend.at(-1),
		wattHours: batch.energy.at(-1),
		note: `${stored.rssi} dBm${minutes === undefined ? "" : `, ${minutes} min ago`}`,
		trend: trend.filter((watts) => watts !== null),
	};
}

export function sensorSummary({ id, name }: Pairing): SensorSummary {
	const file = attempt(() => readNode(id));
	const label = name || `Sensor ${formatId(id)}`;
	if (file?.rssi === undefined) return { name: label, readings: [], note: "Not heard yet" };
	const note = file.isSilent ? "Silent" : `${file.rssi} dBm`;
	return { name: label, readings: stateOf(file).readings, note };
}
