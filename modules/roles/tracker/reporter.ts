import type { Reporter } from "signalbox/links/lorawan/link";
import { startWiFi } from "signalbox/net/network";
import type { NearbyNetwork } from "signalbox/net/scan";
import { GPS_USES, openGps } from "signalbox/roles/common/open-gps";
import type { Using } from "signalbox/roles/role";
import { Alarm } from "signalbox/system/clock";
import { MovementWatch } from "./movement";
import { BASIC_PORT, DETAILED_PORT, packDetailed, packTracker } from "./payload";
import { TRACKER_SETTINGS } from "./settings";

export const TRACKER_USES = Object.freeze([...GPS_USES, "battery", "life", "network"] as const);
type Services = Using<typeof TRACKER_USES>;

/** A receiver that was off during a deep sleep gets this long to find its satellites. */
const FIX_ATTEMPTS = 45;
const FIX_POLL_MS = 1000;

export class TrackerReporter implements Reporter {
	readonly #services: Services;
	readonly #gps: ReturnType<typeof openGps>;
	readonly #onMoved: () => void;
	readonly #unwatch: () => void;
	#movement: MovementWatch | undefined;
	#waiting: Alarm | undefined;
	#closed = false;

	constructor(services: Services, onMoved: () => void) {
		this.#services = services;
		this.#gps = openGps(services);
		this.#onMoved = onMoved;
		this.#unwatch = services.settings.watch(TRACKER_SETTINGS, () => this.watchMovement());
		this.watchMovement();
	}

	get port(): number {
		const payload = this.#services.settings.get(TRACKER_SETTINGS, "tracker.payload");
		return payload === "detailed" ? DETAILED_PORT : BASIC_PORT;
	}

	collect(onDone: (pack: (room: number) => Uint8Array) => void): void {
		const { settings, network, life } = this.#services;
		const mode = settings.get(TRACKER_SETTINGS, "tracker.wifi");
		const finish = (networks: readonly NearbyNetwork[]): void => {
			if (!this.#closed) onDone((room) => this.pack(networks, mode === "name", room));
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

	onSent(): void {
		this.#movement?.onSent();
	}

	status(): object {
		return { position: this.#gps?.position ?? null };
	}

	diagnosis(): string | undefined {
		const gps = this.#gps;
		if (!this.reportsMovement || gps?.diagnosis) return gps?.diagnosis;
		if (!gps)
			return "Reports after moving need a GPS receiver: set pins.serial, or set tracker.distance to 0.";
		if (gps.position && !(gps.position.hdop && gps.position.satellites))
			return "The GPS receiver does not tell how good its fix is, so moving sends no reports. Turn on its GGA sentence.";
		return undefined;
	}

	close(): void {
		this.#closed = true;
		this.#waiting?.cancel();
		this.#unwatch();
		this.#movement?.close();
		this.#gps?.close();
	}

	private get reportsMovement(): boolean {
		return this.#services.settings.get(TRACKER_SETTINGS, "tracker.distance") > 0;
	}

	private watchMovement(): void {
		if (this.#gps && this.reportsMovement) {
			this.#movement ??= new MovementWatch(this.#services, this.#gps, this.#onMoved);
			return;
		}
		this.#movement?.close();
		this.#movement = undefined;
	}

	private pack(
		strongestFirst: readonly NearbyNetwork[],
		byName: boolean,
		room: number,
	): Uint8Array {
		const position = this.#gps?.position;
		this.#movement?.onPacked();
		if (this.port === BASIC_PORT) return packTracker(position, strongestFirst, byName, room);
		const batteryMillivolts = this.#services.battery.read()?.millivolts;
		const hasMoved = this.#movement?.hasMoved ?? false;
		return packDetailed({ position, strongestFirst, byName, batteryMillivolts, hasMoved }, room);
	}
}
