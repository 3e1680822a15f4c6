import { headline } from "signalbox/ui/pages/notices";
import type { Figure, Row } from "signalbox/ui/rows";
import { sparkline } from "signalbox/ui/shapes";

export interface MeterSummary {
	readonly name: string;
	/** Undefined until the meter has been read; null if it gives no power. */
	readonly watts: number | null | undefined;
	readonly wattHours: number | undefined;
	/** The state of the link, or the reading's age. */
	readonly note: string;
	/** The latest powers, oldest first. */
	readonly trend?: readonly number[];
}

export function meterRows(
	{ name, watts, wattHours, note, trend }: MeterSummary,
	height: number,
): Row[] {
	if (wattHours === undefined) return [headline("No reading"), name, { text: note, size: "small" }];
	const rows: Row[] = [
		headline(watts === null ? "No power data" : `${watts} W`),
		`${(wattHours / 1000).toFixed(3)} kWh`,
		{ text: name, size: "small" },
		{ text: note, size: "small" },
	];
	if (!trend || height < 90) return rows;
	const chart: Figure = {
		height: 40,
		key: trend.join(),
		draw: (canvas) =>
			sparkline(
				canvas,
				{ left: 0, top: 0, width: canvas.width, height: 40 },
				trend.flatMap((value) => [value, value]),
			),
	};
	return [...rows, chart];
}
