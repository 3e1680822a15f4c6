import Net from "net";
import { stopWiFi } from "signalbox/esp32/processor";
import type { Settings } from "signalbox/settings/settings";
import { Alarm } from "signalbox/system/clock";
import { describeError } from "signalbox/system/errors";
import type { Identity } from "signalbox/system/identity";
import type { Log } from "signalbox/system/log";
import { Signal } from "signalbox/system/signal";
import WiFi from "wifi";
import { Scanner } from "./scan";
import { WIFI_SETTINGS } from "./wifi-settings";

export type StationState = "off" | "connecting" | "connected" | "not-found" | "wrong-password";

export interface NetworkStatus {
	readonly station: StationState;
	readonly ssid: string;
	readonly hostname: string;
	readonly address: string | null;
	readonly rssi: number | null;
	readonly accessPoint: { readonly ssid: string; readonly address: string } | null;
}

const STATION = 1;
const STATION_AND_ACCESS_POINT = 3;
const PASSWORD_REJECTED = -1;
/** Lets the answer to a settings change leave before the connection drops. */
const APPLY_DELAY_MS = 1000;
/** Each attempt scans, which disturbs a phone on the access point: so not too often. */
const RETRY_MS = 30_000;
/** Time for the owner to read the new address on the page before the access point closes. */
const HAND_OVER_MS = 120_000;

/** The published typings lack the second argument. */
function addressOf(side: "station" | "ap"): string {
	return (Net.get as (what: "IP", side: string) => string)("IP", side);
}

/** Switches the Wi-Fi radio on, which the hardware random generator and every socket need. */
export function startWiFi(): void {
	WiFi.mode = STATION;
}

/** The Wi-Fi address in hex, or where there is none, one that follows from the name. */
function hardwareAddress({ name }: Identity): string {
	const address = (Net.get as (what: "MAC", side: string) => string | undefined)("MAC", "station");
	return (address?.replaceAll(":", "") ?? `02005b00${name.slice(-4)}`).toLowerCase();
}

/** The last four bytes of the Wi-Fi address. */
export function hardwareId(identity: Identity): string {
	return hardwareAddress(identity).slice(-8);
}

/** The Wi-Fi address, stretched to an EUI-64 in the usual way. It serves as a DevEUI. */
export function boardEui(identity: Identity): string {
	const address = hardwareAddress(identity);
	return `${address.slice(0, 6)}fffe${address.slice(6)}`;
}

/** Joins the owner's network, and runs the board's own access point whenever that fails. */
export class Network {
	readonly changed = new Signal();
	readonly scanner = new Scanner();
	readonly #settings: Settings;
	readonly #identity: Identity;
	readonly #log: Log;
	readonly #attempt = new Alarm(this.connect, this);
	readonly #handOver = new Alarm(this.handOver, this);
	readonly #reopen = new Alarm(this.reopenAccessPoint, this);
	#station: StationState = "off";
	#isStarted = false;
	#accessPointOpen = false;
	#accessPointIsSetUp = false;
	/** Whether the station has been asked to connect since it entered its present state. */
	#attempted = false;

	constructor(settings: Settings, identity: Identity, log: Log) {
		this.#settings = settings;
		this.#identity = identity;
		this.#log = log;
	}

	/** Needs `startWiFi`. */
	start(): void {
		this.#isStarted = true;
		new WiFi(undefined, (event: string, reason?: number) => this.onEvent(event, reason));
		this.#settings.changed.subscribe((paths) => {
			if (paths.includes("wifi.keepAccessPoint")) this.#handOver.set(APPLY_DELAY_MS);
			if (paths.includes("wifi.hostname")) this.changed.emit();
			if (!paths.includes("wifi.ssid") && !paths.includes("wifi.password")) return;
			this.setStation(this.ssid === "" ? "off" : "connecting");
			this.#attempt.set(APPLY_DELAY_MS);
		});
		if (this.keepsAccessPoint) this.openAccessPoint();
		this.connect();
	}

	/** For a role that needs Wi-Fi after a wake, when it is otherwise left off. */
	startAfterWake(): void {
		if (this.#isStarted) return;
		startWiFi();
		this.start();
	}

	get isConnected(): boolean {
		return this.#station === "connected";
	}

	get status(): NetworkStatus {
		const connected = this.#station === "connected";
		return {
			station: this.#station,
			ssid: this.ssid,
			hostname: this.#settings.get(WIFI_SETTINGS, "wifi.hostname") || this.#identity.name,
			address: (connected ? addressOf("station") : undefined) ?? null,
			rssi: (connected ? Net.get("RSSI") : undefined) ?? null,
			accessPoint: this.#accessPointOpen
				? { ssid: this.#identity.name, address: addressOf("ap") }
				: null,
		};
	}

	private get ssid(): string {
		return this.#settings.get(WIFI_SETTINGS, "wifi.ssid");
	}

	private get keepsAccessPoint(): boolean {
		return this.#settings.get(WIFI_SETTINGS, "wifi.keepAccessPoint");
	}

	private connect(): void {
		const { "wifi.ssid": ssid, "wifi.password": password } = this.#settings.of(WIFI_SETTINGS);
		if (ssid === "") {
			WiFi.disconnect();
			this.openAccessPoint();
			return;
		}
		// An attempt can end without any event, as when DHCP is silent.
		if (this.#station === "connecting" && this.#attempted) this.onFailure("not-found");
		if (this.#station === "off") this.setStation("connecting");
		this.#attempt.set(RETRY_MS);
		try {
			WiFi.connect({ ssid, password });
			this.#attempted = true;
		} catch (error) {
			this.#log.warn(`Wi-Fi: ${describeError(error)}`);
			this.onFailure("not-found");
		}
	}

	private onEvent(event: string, reason: number | undefined): void {
		if (this.#station === "off") return;
		if (event === WiFi.gotIP) {
			this.#attempt.cancel();
			if (this.#accessPointOpen) this.#handOver.set(HAND_OVER_MS);
			this.setStation("connected");
		} else if (event === WiFi.disconnected && this.#station === "connected") {
			this.setStation("connecting");
			this.#attempt.set(APPLY_DELAY_MS);
		} else if (event === WiFi.disconnected && this.#attempted) {
			this.onFailure(reason === PASSWORD_REJECTED ? "wrong-password" : "not-found");
		}
	}

	private onFailure(state: StationState): void {
		this.setStation(state);
		this.#attempted = true;
		this.openAccessPoint();
	}

	private openAccessPoint(): void {
		this.#handOver.cancel();
		if (this.#accessPointOpen) return;
		const { name: ssid, password } = this.#identity;
		try {
			// Until ours is set up, ESP-IDF's own access point would be on the air, without a password.
			if (!this.#accessPointIsSetUp) {
				WiFi.disconnect();
				stopWiFi();
			}
			WiFi.mode = STATION_AND_ACCESS_POINT;
			WiFi.accessPoint({ ssid, password });
			this.#accessPointIsSetUp = true;
		} catch (error) {
			this.#log.warn(`Wi-Fi: the access point could not be opened: ${describeError(error)}`);
			this.#reopen.set(RETRY_MS);
			return;
		}
		this.#accessPointOpen = true;
		this.#log.info(`Wi-Fi: access point ${this.#identity.name} is open`);
		this.changed.emit();
	}

	private reopenAccessPoint(): void {
		if (!this.isConnected || this.keepsAccessPoint) this.openAccessPoint();
	}

	private closeAccessPoint(): void {
		if (this.#station !== "connected" || !this.#accessPointOpen) return;
		WiFi.mode = STATION;
		this.#accessPointOpen = false;
		this.changed.emit();
	}

	private setStation(state: StationState): void {
		this.#attempted = false;
		if (state === this.#station) return;
		this.#station = state;
		this.#log.info(`Wi-Fi: ${state}`);
		this.changed.emit();
	}

	private handOver(): void {
		if (this.keepsAccessPoint) this.openAccessPoint();
		else this.closeAccessPoint();
	}
}
