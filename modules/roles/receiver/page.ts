import { codeRows } from "signalbox/links/direct/code-rows";
import { readingRows, TURN_MS } from "signalbox/links/direct/reading-rows";
import { type MeterSummary, meterRows } from "signalbox/links/meter/rows";
import type { Reading } from "signalbox/sensors/reading";
import type { Page } from "signalbox/ui/page";
import { headline } from "signalbox/ui/pages/notices";
import { type Row, rowsPage } from "signalbox/ui/rows";

export interface SensorSummary {
	readonly name: string;
	readonly readings: readonly Reading[];
	/** Its signal, or that it is silent. */
	readonly note: string;
}

/** Each node in turn, or while one waits to be paired, its code. */
export function receiverPage(
	count: () => number,
	read: (index: number) => MeterSummary | SensorSummary,
	now: () => number,
	code?: () => string | undefined,
	title = "Meters",
): Page {
	return rowsPage(
		title,
		({ height }): Row[] => {
			const [nodes, waiting, turn] = [count(), code?.(), Math.floor(now() / TURN_MS)];
			if (waiting) return codeRows(waiting);
			if (nodes === 0) return [headline("No senders"), "Pair one on the page"];
			const node = read(turn % nodes);
			if (!("readings" in node)) return meterRows(node, height);
			const { name, readings, note } = node;
			const rows = readings.length > 0 ? readingRows(readings, Math.floor(turn / nodes)) : [];
			return [...rows, { text: name, right: note, size: "small" }];
		},
		{ changesIn: () => (count() > 0 ? TURN_MS - (now() % TURN_MS) : undefined) },
	);
}
