import { type Reading, textOf } from "signalbox/sensors/reading";
import { headline } from "signalbox/ui/pages/notices";
import type { Row } from "signalbox/ui/rows";

export const TURN_MS = 5000;
const READINGS_ON_A_PAGE = 3;

/** Readings on the display. Where there are more than fit, `turn` says which are due. */
export function readingRows(readings: readonly Reading[], turn: number): Row[] {
	if (readings.length === 1) return [headline(textOf(readings[0])), readings[0].title];
	const first = READINGS_ON_A_PAGE * (turn % Math.ceil(readings.length / READINGS_ON_A_PAGE));
	return readings
		.slice(first, first + READINGS_ON_A_PAGE)
		.map((reading) => ({ text: reading.title, right: textOf(reading) }));
}
