import { Alarm } from "signalbox/system/clock";
import WiFi from "wifi";

export interface NearbyNetwork {
	/** Empty for a hidden one. */
	readonly ssid: string;
	readonly bssid: string;
	readonly rssi: number;
	readonly open: boolean;
}

interface ScanEntry {
	readonly ssid?: string;
	readonly bssid: ArrayBuffer;
	readonly rssi: number;
	readonly authentication?: string;
}

const MAX_NETWORKS = 16;
const SCAN_TIMEOUT_MS = 10_000;

/** Looks for Wi-Fi networks. Callers who ask during a scan share its result. */
export class Scanner {
	readonly #timeout = new Alarm(this.finish, this);
	#waiting: ((strongestFirst: readonly NearbyNetwork[]) => void)[] = [];
	#found: NearbyNetwork[] = [];

	/** A scan that cannot be made, as while the station is connecting, finds nothing. */
	scan(onDone: (strongestFirst: readonly NearbyNetwork[]) => void): void {
		if (this.#waiting.push(onDone) > 1) return;
		this.#timeout.set(SCAN_TIMEOUT_MS);
		try {
			WiFi.scan({}, (entry) =>
				entry ? this.add(entry as unknown as ScanEntry) : this.#timeout.set(0),
			);
		} catch {
			this.#timeout.set(0);
		}
	}

	private add({ ssid = "", bssid, rssi, authentication }: ScanEntry): void {
		const found = this.#found;
		const address = new Uint8Array(bssid).toHex();
		if (!this.#timeout.pending || found.some((other) => other.bssid === address)) return;
		const weaker = found.findIndex((other) => other.rssi < rssi);
		const network = { ssid, bssid: address, rssi, open: authentication === "none" };
		found.splice(weaker < 0 ? found.length : weaker, 0, network);
		if (found.length > MAX_NETWORKS) found.pop();
	}

	private finish(): void {
		const [waiting, found] = [this.#waiting, this.#found];
		this.#waiting = [];
		this.#found = [];
		for (const onDone of waiting) onDone(found);
	}
}
