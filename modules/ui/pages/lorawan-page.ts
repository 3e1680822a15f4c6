import type { LoRaWanStatus } from "signalbox/lorawan/device";
import type { Page } from "signalbox/ui/page";
import { type PageText, textPage } from "signalbox/ui/text-page";

export interface LinkSummary {
	readonly region: string;
	/** Why the stack is not running, when `link` is undefined. */
	readonly obstacle: string | undefined;
	readonly link: LoRaWanStatus | undefined;
}

export function loRaWanPage(summary: () => LinkSummary): Page {
	return textPage("LoRaWAN", (): PageText => {
		const { region, obstacle, link } = summary();
		if (!link) return ["Not running", obstacle ?? ""];
		if (link.state !== "joined") return ["Joining…", region, `Attempt ${link.joinAttempts}`];
		return [
			"Joined",
			`${region} SF${link.spreadingFactor}  ${link.devAddr}`,
			`Up ${link.fCntUp}  Down ${link.fCntDown}`,
			link.rssi === null ? "" : `${link.rssi} dBm  SNR ${link.snr} dB`,
		];
	});
}
