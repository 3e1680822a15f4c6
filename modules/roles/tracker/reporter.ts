import type { Reporter } from "signalbox/links/lorawan/link";
import { startWiFi } from "signalbox/net/network";
import type { NearbyNetwork } from "signalbox/net/scan";
import { GPS_USES, openGps } from "signalbox/roles/common/open-gps";
import type { Using } from "signalbox/roles/role";
import { Alarm } from "signalbox/system/clock";
import { packTracker } from "./payload";
import { TRACKER_SETTINGS } from "./settings";

export const TRACKER_USES = Object.freeze([...GPS_USES, "life", "network"] as const);
type Services = Using<typeof TRACKER_USES>;

/** A receiver that was off during a deep sleep gets this long to find its satellites. */
const FIX_ATTEMPTS = 45;
const FIX_POLL_MS = 1000;

export class TrackerReporter implements Reporter {
	readonly port = 2;
	readonly #services: Services;
	readonly #gps: ReturnType<typeof openGps>;
	#waiting: Alarm | undefined;
	#closed = false;

	constructor(services: Services) {
		this.#services = services;
		this.#gps = openGps(services);
	}

	collect(onDone: (pack: (room: number) => Uint8Array) => void): void {
		const { settings, network, life } = this.#services;
		const mode = settings.get(TRACKER_SETTINGS, "tracker.wifi");
		const finish = (networks: readonly NearbyNetwork[]): void => {
			if (!this.#closed)
				onDone((room) => packTracker(this.#gps?.position, networks, mode === "name", room));
		};
		let attempts = life.mode === "background" ? FIX_ATTEMPTS : 0;
		this.#waiting = new Alarm(() => {
			if (this.#gps && !this.#gps.position && attempts-- > 0)
				return this.#waiting?.set(FIX_POLL_MS);
			if (mode === "") return finish([]);
			if (life.mode === "background") startWiFi();
			network.scanner.scan(finish);
		});
		this.#waiting.set(0);
	}

	status(): object {
		return { position: this.#gps?.position ?? null };
	}

	diagnosis(): string | undefined {
		return this.#gps?.diagnosis;
	}

	close(): void {
		this.#closed = true;
		this.#waiting?.cancel();
		this.#gps?.close();
	}
}
