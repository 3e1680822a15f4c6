import { type MeterSummary, meterRows } from "signalbox/links/meter/rows";
import type { Page } from "signalbox/ui/page";
import { headline } from "signalbox/ui/pages/notices";
import { type Row, rowsPage } from "signalbox/ui/rows";

const ROTATE_MS = 5000;

/** Each sender in turn. */
export function receiverPage(
	count: () => number,
	read: (index: number) => MeterSummary,
	now: () => number,
): Page {
	return rowsPage(
		"Meters",
		({ height }): Row[] => {
			const senders = count();
			if (senders === 0) return [headline("No senders"), "Pair one on the page"];
			return meterRows(read(Math.floor(now() / ROTATE_MS) % senders), height);
		},
		{ changesIn: () => (count() > 0 ? ROTATE_MS - (now() % ROTATE_MS) : undefined) },
	);
}
