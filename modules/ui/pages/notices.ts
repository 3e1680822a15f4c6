import type { BatteryReading } from "signalbox/system/battery";
import type { Fault } from "signalbox/system/faults";
import type { Page } from "signalbox/ui/page";
import { type Figure, type Row, rowsPage, type TextRow } from "signalbox/ui/rows";
import { bar } from "signalbox/ui/shapes";

export function headline(text: string): TextRow {
	return { text, size: "bold" };
}

export function notRunning(obstacle = ""): Row[] {
	return [headline("Not running"), obstacle];
}

/** `share` is from 0 to 1. */
export function barRow(share: number): Figure {
	return {
		height: 8,
		key: share.toFixed(2),
		draw: (canvas) => bar(canvas, { left: 0, top: 0, width: canvas.width, height: 7 }, share),
	};
}

export function startPage(name: string, version: string): Page {
	const rows = (): Row[] => [
		{ ...headline(name), align: "centre" },
		{ text: version, size: "small", align: "centre" },
	];
	return rowsPage("Start", rows, { fullScreen: true });
}

export function resetPage(secondsLeft: () => number): Page {
	const rows = (): Row[] => [
		{ text: secondsLeft() > 0 ? `${secondsLeft()}` : "Erased", size: "large", align: "centre" },
		{ text: "Factory reset", align: "centre" },
		{
			text: secondsLeft() > 0 ? "Let go to cancel" : "Restarting…",
			size: "small",
			align: "centre",
		},
	];
	return rowsPage("Reset", rows, { fullScreen: true });
}

export function boardPage(
	battery: () => BatteryReading | undefined,
	faults: () => readonly Fault[],
): Page {
	return rowsPage("Board", (): Row[] => {
		const reading = battery();
		const trouble = faults()
			.map(({ part, message }) => `${part}: ${message}`)
			.join(" • ");
		const state: Row = { text: trouble || "No faults", size: "small", motion: "loop" };
		if (!reading) return [headline("No battery"), state];
		const volts = `${(reading.millivolts / 1000).toFixed(2)} V`;
		return [
			{ text: volts, right: `${reading.percent}%`, size: "bold" },
			barRow(reading.percent / 100),
			state,
		];
	});
}
