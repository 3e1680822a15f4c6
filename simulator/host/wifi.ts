import type { Cancel } from "../chips/scheduler";
import { NAME_SERVER } from "../lan/lan";
import { Random } from "../random";
import type { EventLoop } from "./event-loop";
import { allowOnly, strict } from "./stand-in";

export interface Router {
	readonly ssid: string;
	readonly password: string;
	readonly rssi: number;
}

interface Credentials {
	readonly ssid: string;
	readonly password?: string;
}

export interface NetModule {
	get(what: string, side?: string): unknown;
}

type Callback = (event: string, reason?: number) => void;

const OFF = -5;
const STATION = 1;
const ACCESS_POINT = 2;
const CONNECT_MS = 1500;
/** The SDK tries five more times before it reports a failure. */
const GIVE_UP_MS = 12_000;
/** From the access point's start until its interface is up. */
const ACCESS_POINT_UP_MS = 5;
const BEACON_MS = 3000;
const SCAN_MS = 2000;

/** The ESP32's Wi-Fi, behind the SDK's `wifi` and `net` modules. */
export class WiFiRadio {
	/** What the firmware last asked to join, as the driver got it. */
	requested: Credentials | undefined;
	startedAt: number | undefined;
	/** ESP-IDF's own access point, which has no password, has been on the air. */
	wasOpenToAll = false;
	/** For tests: the access point cannot be set up, as when memory is short. */
	refusesAccessPoint = false;

	readonly #loop: EventLoop;
	readonly #routers: readonly Router[];
	readonly #address: string;
	readonly #callbacks: Callback[] = [];
	#mode = OFF;
	#accessPoint: Credentials | undefined;
	#accessPointUpAt = 0;
	#isStopped = false;
	#joined: Router | undefined;
	#cancel: Cancel | undefined;

	/** `routers` is looked at anew each time, so that they can come and go. */
	constructor(loop: EventLoop, routers: readonly Router[], address: string) {
		this.#loop = loop;
		this.#routers = routers;
		this.#address = address;
	}

	get started(): boolean {
		return this.#mode !== OFF;
	}

	get joined(): boolean {
		return this.#joined !== undefined;
	}

	get hasAddress(): boolean {
		return (
			this.joined || (this.accessPoint !== undefined && this.#loop.now >= this.#accessPointUpAt)
		);
	}

	get accessPoint(): Credentials | undefined {
		return this.#has(ACCESS_POINT) ? this.#accessPoint : undefined;
	}

	stop(): void {
		this.#disconnect();
		this.#isStopped = true;
	}

	/** The stand-in for ECMA-419's Wi-Fi, of which the scan is used. */
	interfaceClass(): unknown {
		const radio = this;
		return class WiFi {
			#cancel: Cancel | undefined;

			scan(callbacks: { onFound(entry: object): void; onComplete(): void }): void {
				this.#cancel = radio.#scan(({ ssid, password, rssi }) => {
					const BSSID = withColons(addressFor(`${ssid} ${rssi}`));
					const security = password ? "wpa2_psk" : "none";
					callbacks.onFound({ SSID: ssid, RSSI: rssi, BSSID, security });
				}, callbacks.onComplete);
			}

			close(): void {
				this.#cancel?.();
			}
		};
	}

	wifiModule(): object {
		const radio = this;
		class WiFi {
			static readonly gotIP = "gotIP";
			static readonly connected = "connect";
			static readonly disconnected = "disconnect";

			constructor(options: Credentials | undefined, callback: Callback) {
				if (options) radio.#connect(options);
				radio.#callbacks.push(callback);
			}

			static set mode(mode: number) {
				if (![1, 2, 3].includes(mode)) throw new Error("invalid mode");
				radio.#mode = mode;
				radio.wasOpenToAll ||= radio.#has(ACCESS_POINT) && !radio.#accessPoint;
				radio.startedAt ??= radio.#loop.now;
			}

			static connect(options: Credentials): void {
				radio.#connect(options);
			}

			static scan(): never {
				throw new Error("this scan leaks memory on the chip: use ECMA-419's");
			}

			static disconnect(): void {
				radio.#disconnect();
			}

			static accessPoint(options: Credentials): void {
				allowOnly("WiFi.accessPoint", options, ["ssid", "password"]);
				checkLengths(options);
				if (options.password !== undefined && options.password.length < 8) {
					throw new Error("password too short - 8 bytes min");
				}
				if (radio.refusesAccessPoint) throw new Error("esp_wifi_set_config failed");
				if (radio.#mode < ACCESS_POINT) radio.#mode = ACCESS_POINT;
				radio.#accessPoint = options;
				radio.#isStopped = false;
				radio.#accessPointUpAt = radio.#loop.now + ACCESS_POINT_UP_MS;
			}
		}
		return strict("wifi", WiFi);
	}

	netModule(): NetModule {
		const get = (what: string, where?: string): unknown => {
			if (what === "DNS") return this.#joined ? [NAME_SERVER] : [];
			if (what === "MAC") return withColons(addressFor(this.#address));
			if (what === "RSSI") return this.#joined?.rssi;
			if (what === "IP" && where === "ap") return this.accessPoint && "192.168.4.1";
			if (what === "IP" && where === "station") return this.#joined && this.#address;
			if (what === "IP") return this.#mode === STATION ? get(what, "station") : undefined;
			throw new Error(`the stand-in for net has no "${what}" of "${where}"`);
		};
		return strict("net", { get });
	}

	#scan(onFound: (router: Router) => void, onComplete: () => void): Cancel {
		if (!this.#has(STATION)) throw new Error("scan failed");
		return this.#loop.post(() => {
			for (const router of this.#routers) onFound(router);
			onComplete();
		}, SCAN_MS);
	}

	#has(mode: number): boolean {
		return !this.#isStopped && this.#mode > 0 && (this.#mode & mode) !== 0;
	}

	#connect(options: Credentials): void {
		allowOnly("WiFi.connect", options, ["ssid", "password"]);
		if (!options.ssid) throw new Error("ssid required");
		checkLengths(options);
		if (!this.#has(STATION)) throw new Error("esp_wifi_connect failed");
		this.#disconnect();
		this.requested = options;
		const router = this.#routers.find(({ ssid }) => ssid === options.ssid);
		if (router?.password !== (options.password ?? "")) {
			this.#cancel = this.#loop.post(() => this.#notify("disconnect", router ? -1 : 0), GIVE_UP_MS);
			return;
		}
		this.#cancel = this.#loop.post(() => {
			this.#joined = router;
			this.#watch(router);
			this.#notify("connect");
			this.#notify("gotIP");
		}, CONNECT_MS);
	}

	#watch(router: Router): void {
		this.#cancel = this.#loop.post(
			() => (this.#routers.includes(router) ? this.#watch(router) : this.#disconnect()),
			BEACON_MS,
		);
	}

	#disconnect(): void {
		this.#cancel?.();
		if (this.#joined) this.#loop.post(() => this.#notify("disconnect", 0));
		this.#joined = undefined;
	}

	#notify(event: string, reason?: number): void {
		for (const callback of this.#callbacks) callback(event, reason);
	}
}

/** A locally administered MAC address. */
function addressFor(name: string): Buffer {
	return new Random(name).bytes(6).fill(0x02, 0, 1);
}

function withColons(address: Buffer): string {
	return address.toString("hex").replace(/..(?!$)/g, "$&:");
}

function checkLengths({ ssid, password = "" }: Credentials): void {
	if (Buffer.byteLength(ssid) > 32) throw new Error("ssid too long - 32 bytes max");
	if (Buffer.byteLength(password) > 64) throw new Error("password too long - 64 bytes max");
}
