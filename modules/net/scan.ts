// The SDK's older `wifi` module, which we need for the access point, leaks memory with each scan.
import WiFi from "embedded:network/interface/wifi";
import { Alarm } from "signalbox/system/clock";

export interface NearbyNetwork {
	/** Empty for a hidden one. */
	readonly ssid: string;
	readonly bssid: string;
	readonly rssi: number;
	readonly open: boolean;
}

interface ScanEntry {
	readonly SSID?: string;
	readonly BSSID: string;
	readonly RSSI: number;
	readonly security?: string;
}

const MAX_NETWORKS = 16;
const SCAN_TIMEOUT_MS = 10_000;

/** Looks for Wi-Fi networks. Callers who ask during a scan share its result. */
export class Scanner {
	readonly #timeout = new Alarm(this.finish, this);
	#waiting: ((strongestFirst: readonly NearbyNetwork[]) => void)[] = [];
	#found: NearbyNetwork[] = [];
	#wifi: WiFi | undefined;

	/** A scan that cannot be made, as while the station is connecting, finds nothing. */
	scan(onDone: (strongestFirst: readonly NearbyNetwork[]) => void): void {
		if (this.#waiting.push(onDone) > 1) return;
		this.#timeout.set(SCAN_TIMEOUT_MS);
		try {
			this.#wifi = new WiFi({});
			this.#wifi.scan({
				onFound: (entry: object) => this.add(entry as ScanEntry),
				onComplete: () => this.#timeout.set(0),
			});
		} catch {
			this.#timeout.set(0);
		}
	}

	private add({ SSID: ssid = "", BSSID, RSSI: rssi, security }: ScanEntry): void {
		const found = this.#found;
		const address = BSSID.replaceAll(":", "");
		if (!this.#timeout.pending || found.some((other) => other.bssid === address)) return;
		const weaker = found.findIndex((other) => other.rssi < rssi);
		const network = { ssid, bssid: address, rssi, open: security === "none" };
		found.splice(weaker < 0 ? found.length : weaker, 0, network);
		if (found.length > MAX_NETWORKS) found.pop();
	}

	private finish(): void {
		const [waiting, found] = [this.#waiting, this.#found];
		this.#wifi?.close();
		this.#wifi = undefined;
		this.#waiting = [];
		this.#found = [];
		for (const onDone of waiting) onDone(found);
	}
}
