import { Asking } from "signalbox/links/direct/asking";
import { codeRows } from "signalbox/links/direct/code-rows";
import { readingRows, TURN_MS } from "signalbox/links/direct/reading-rows";
import type { RunningRole } from "signalbox/roles/role";
import type { Reading } from "signalbox/sensors/reading";
import type { Clock } from "signalbox/system/clock";
import type { Page } from "signalbox/ui/page";
import { headline } from "signalbox/ui/pages/notices";
import { type Row, rowsPage } from "signalbox/ui/rows";

interface DirectSummary {
	readonly id: string;
	readonly rssi: number | null;
	readonly failures: number;
	readonly waiting: number;
}

/** A pairing code takes the readings' place for as long as there is one. */
export function readingsPage(readings: readonly Reading[], clock: Clock, link: RunningRole): Page {
	const rows = (): Row[] =>
		link instanceof Asking && link.code
			? codeRows(link.code)
			: readingRows(readings, Math.floor(clock.now() / TURN_MS));
	return rowsPage("Readings", rows, { changesIn: () => TURN_MS - (clock.now() % TURN_MS) });
}

export function directPage(summary: () => DirectSummary): Page {
	return rowsPage("Link", (): Row[] => {
		const { id, rssi, failures, waiting } = summary();
		return [
			headline(failures > 0 ? "No answer" : "Paired"),
			`Node ${id}${rssi === null ? "" : `  ${rssi} dBm`}`,
			waiting > 0 ? `${waiting} waiting` : "",
		];
	});
}
