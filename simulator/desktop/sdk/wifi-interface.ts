// The SDK's simulator has only the older Wi-Fi module, so ECMA-419's scan is made with that.

import OlderWiFi from "wifi";

export default class WiFi {
	scan({ onFound, onComplete }: { onFound(network: object): void; onComplete(): void }): void {
		let count = 0;
		OlderWiFi.scan({}, (entry) => {
			if (!entry) return onComplete();
			const BSSID = `02:00:00:00:00:${`${++count}`.padStart(2, "0")}`;
			onFound({ SSID: entry.ssid, RSSI: entry.rssi, BSSID, security: entry.authentication });
		});
	}

	close(): void {}
}
