import type { NetworkStatus, StationState } from "signalbox/net/network";
import type { Page } from "signalbox/ui/page";
import { type PageText, textPage } from "signalbox/ui/text-page";

const TROUBLE: Readonly<Partial<Record<StationState, string>>> = Object.freeze({
	connecting: "Connecting…",
	"not-found": "No such Wi-Fi",
	"wrong-password": "Wrong password",
});

/** How to reach the board's web page. */
export function networkPage(status: () => NetworkStatus, password: string): Page {
	return textPage("Network", (): PageText => {
		const { station, ssid, address, accessPoint } = status();
		const passwordLine = `Password ${password}`;
		if (address) return [address, `Wi-Fi ${ssid}`, passwordLine];
		if (!accessPoint) return [TROUBLE.connecting ?? "", `Wi-Fi ${ssid}`];
		return [
			TROUBLE[station] ?? "Set me up",
			`Wi-Fi ${accessPoint.ssid}`,
			passwordLine,
			`http://${accessPoint.address}`,
		];
	});
}
