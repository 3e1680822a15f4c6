import type { LoRaWanStatus } from "signalbox/lorawan/options";
import type { Page } from "signalbox/ui/page";
import { headline, notRunning } from "signalbox/ui/pages/notices";
import { type Row, rowsPage } from "signalbox/ui/rows";

export interface LinkSummary {
	readonly region: string;
	/** Why the stack is not running, when `link` is undefined. */
	readonly obstacle: string | undefined;
	readonly link: LoRaWanStatus | undefined;
}

export function loRaWanPage(summary: () => LinkSummary): Page {
	return rowsPage("LoRaWAN", (): Row[] => {
		const { region, obstacle, link } = summary();
		if (!link) return notRunning(obstacle);
		if (link.state !== "joined")
			return [headline("Joining…"), region, `Attempt ${link.joinAttempts}`];
		return [
			headline("Joined"),
			`${region} ${link.spreadingFactor ? `SF${link.spreadingFactor}` : "FSK"}  ${link.devAddr}`,
			`Up ${link.fCntUp}  Down ${link.fCntDown}`,
			link.rssi === null ? "" : `${link.rssi} dBm  SNR ${link.snr} dB`,
		];
	});
}
