import type { LoRaWanStatus } from "signalbox/lorawan/options";
import type { Page } from "signalbox/ui/page";
import { headline, notRunning } from "signalbox/ui/pages/notices";
import { type Row, rowsPage } from "signalbox/ui/rows";
import type { TransferStatus } from "./fleet-status";

export interface LinkSummary {
	readonly region: string;
	/** Why the stack is not running, when `link` is undefined. */
	readonly obstacle: string | undefined;
	readonly link: LoRaWanStatus | undefined;
	readonly transfer?: TransferStatus | null;
}

export function loRaWanPage(summary: () => LinkSummary): Page {
	return rowsPage("LoRaWAN", (): Row[] => {
		const { region, obstacle, link, transfer } = summary();
		if (!link) return notRunning(obstacle);
		if (link.state !== "joined")
			return [headline("Joining…"), region, `Attempt ${link.joinAttempts}`];
		return [
			headline(describeJoined(link, transfer)),
			`${region} ${link.spreadingFactor ? `SF${link.spreadingFactor}` : "FSK"}  ${link.devAddr}`,
			`Up ${link.fCntUp}  Down ${link.fCntDown}`,
			link.rssi === null ? "" : `${link.rssi} dBm  SNR ${link.snr} dB`,
		];
	});
}

function describeJoined({ beacon }: LoRaWanStatus, transfer: LinkSummary["transfer"]): string {
	if (transfer?.state === "receiving")
		return `File ${Math.floor(100 * (1 - transfer.missing / transfer.fragments))} %`;
	if (!beacon) return "Joined";
	return beacon.state === "locked" ? "Class B" : "No beacon";
}
