import { startWiFi } from "signalbox/net/network";
import type { NearbyNetwork } from "signalbox/net/scan";
import { choiceField } from "signalbox/settings/fields";
import { defineSection } from "signalbox/settings/section";
import { Alarm } from "signalbox/system/clock";
import { LoRaWanLink, type Reporter } from "./lorawan-link";
import { LORAWAN_SETTINGS } from "./lorawan-settings";
import { openGps } from "./open-gps";
import { REGION_SETTINGS } from "./region-settings";
import type { Role, Services } from "./role";
import { packTracker } from "./tracker-payload";

export const TRACKER_SETTINGS = defineSection({
	title: "Tracker",
	roles: ["tracker"],
	fields: {
		"tracker.wifi": choiceField({
			label: "Report Wi-Fi networks by",
			help: "Location services need the address. A GPS fix is added if a receiver is wired.",
			choices: ["", "address", "name"],
			initial: "address",
		}),
	},
});

/** A receiver that was off during a deep sleep gets this long to find its satellites. */
const FIX_ATTEMPTS = 45;
const FIX_POLL_MS = 1000;

class TrackerReporter implements Reporter {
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

	close(): void {
		this.#closed = true;
		this.#waiting?.cancel();
		this.#gps?.close();
	}
}

/** Reports the strongest Wi-Fi networks nearby, and a GPS fix. */
export const TRACKER: Role = Object.freeze<Role>(
	{
		name: "tracker",
		restartsOn: [REGION_SETTINGS, LORAWAN_SETTINGS],
		start(services, radio) {
			const reporter = new TrackerReporter(services);
			try {
				return new LoRaWanLink(services, radio, reporter);
			} catch (error) {
				reporter.close();
				throw error;
			}
		},
	},
	true,
);
