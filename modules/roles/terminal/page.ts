import type { RangeResult } from "signalbox/mesh/range-test";
import type { RadioSettings } from "signalbox/radio/radio";
import { counted } from "signalbox/system/text";
import type { Page } from "signalbox/ui/page";
import { headline } from "signalbox/ui/pages/notices";
import { type Row, rowsPage } from "signalbox/ui/rows";

type Tuning = Pick<
	RadioSettings,
	"frequency" | "spreadingFactor" | "bandwidth" | "codingRate" | "power"
>;

export function terminalPage(read: () => Tuning & { range: RangeResult | undefined }): Page {
	return rowsPage("Terminal", (): Row[] => {
		const { frequency, spreadingFactor, bandwidth, codingRate, power, range } = read();
		if (!range) {
			return [
				headline(`${(frequency / 1e6).toFixed(3)} MHz`),
				`SF${spreadingFactor}  ${bandwidth / 1000} kHz  4/${codingRate}`,
				`${power} dBm`,
			];
		}
		const decibels = (margin: number | null): string => (margin === null ? "none" : `${margin} dB`);
		return [
			headline(`Loss ${range.loss}%`),
			{ text: "Margin here", right: decibels(range.marginHere) },
			{ text: "Margin there", right: decibels(range.marginThere) },
			{ text: counted(range.sent, "ping"), right: range.rssi === null ? "" : `${range.rssi} dBm` },
		];
	});
}
