// Sensors' readings on a card. Each has a row of its own, so a file stays whole when sensors change.

import { type CardRow, timedRow } from "signalbox/card/card-log";
import { idOf, QUANTITIES, readCode, rounded } from "signalbox/sensors/reading";
import type { TimeZone } from "signalbox/system/time-zone";

/** The byte-order mark tells a spreadsheet that "°C" is in UTF-8. */
export const READINGS_HEADING = "\ufeffts_utc,reading,value,unit,time_local\r\n";

/** Undefined for a reading that could not be taken, or whose kind is not known. */
export function readingRow(
	folder: string,
	seconds: number,
	[code, number]: readonly [number, number],
	zone: TimeZone,
): CardRow | undefined {
	const { sensor, kind } = readCode(code);
	const value = kind && rounded(kind, number);
	if (!kind || value === null) return undefined;
	const cells = [idOf({ sensor, kind }), value, QUANTITIES[kind].unit];
	return timedRow(folder, seconds, cells.join(), zone);
}
