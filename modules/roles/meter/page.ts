import { type MeterSummary, meterRows } from "signalbox/links/meter/rows";
import type { Page } from "signalbox/ui/page";
import { rowsPage } from "signalbox/ui/rows";

export function senderPage(read: () => MeterSummary): Page {
	return rowsPage("Meter", ({ height }) => meterRows(read(), height));
}
