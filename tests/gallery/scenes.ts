import type { LoRaWanStatus } from "signalbox/lorawan/device";
import type { NetworkStatus } from "signalbox/net/network";
import type { Clock } from "signalbox/system/clock";
import { Inbox } from "signalbox/system/inbox";
import type { Page } from "signalbox/ui/page";
import { loRaWanPage } from "signalbox/ui/pages/lorawan-page";
import { messagePage } from "signalbox/ui/pages/message-page";
import { networkPage } from "signalbox/ui/pages/network-page";
import type { Indicators } from "signalbox/ui/status-bar";
import { textPage } from "signalbox/ui/text-page";

export interface Scene {
	readonly name: string;
	readonly page: Page;
	readonly indicators: Indicators;
	/** How long the page has been open when its picture is taken. */
	readonly elapsed?: number;
}

export function createScenes(clock: Clock): Scene[] {
	const online = { wifiBars: 2, accessPoint: false, batteryPercent: 80, fault: false };
	const fresh = { wifiBars: undefined, accessPoint: true, batteryPercent: undefined, fault: false };
	const link = (status?: Partial<LoRaWanStatus>): Page =>
		loRaWanPage(() => ({ region: "EU868", obstacle: "No radio", link: status as LoRaWanStatus }));
	const network = (status: Partial<NetworkStatus>): Page =>
		networkPage(() => status as NetworkStatus, "k7mq4xw2hd");
	const message = (text: string): Page => {
		const inbox = new Inbox(clock);
		inbox.add("LoRaWAN", text);
		return messagePage(inbox);
	};
	const accessPoint = { ssid: "signalbox-a24c", address: "192.168.4.1" };
	const joined = {
		devAddr: "260b0001",
		spreadingFactor: 7,
		fCntUp: 128,
		fCntDown: 3,
		rssi: -91,
		snr: 7.5,
	};

	return [
		{ name: "set-up", page: network({ station: "off", accessPoint }), indicators: fresh },
		{
			name: "wrong-password",
			page: network({ station: "wrong-password", accessPoint }),
			indicators: fresh,
		},
		{
			name: "address",
			page: network({ ssid: "Workshop", address: "192.168.178.123" }),
			indicators: online,
		},
		{ name: "no-radio", page: link(), indicators: { ...online, fault: true } },
		{ name: "joining", page: link({ state: "joining", joinAttempts: 2 }), indicators: online },
		{ name: "joined", page: link({ state: "joined", ...joined }), indicators: online },
		{ name: "message", page: message("Aü日😀 Привет"), indicators: online },
		{
			name: "scrolling",
			page: message("The 10:42 to Łódź is on time"),
			indicators: online,
			elapsed: 2600,
		},
		{
			name: "most-glyphs",
			page: textPage("!".repeat(20), () => Array(4).fill("!".repeat(90))),
			indicators: online,
		},
	];
}
