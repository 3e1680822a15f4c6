import { Air } from "./air/air";
import { Board, type BoardOptions } from "./board";
import { VirtualTime } from "./chips/virtual-time";
import type { Router } from "./host/wifi";
import { Lan } from "./lan/lan";
import { serveWeather } from "./lan/weather-server";
import type { Credentials, Device } from "./network/device";
import { Gateway } from "./network/gateway";
import { NetworkServer } from "./network/server";
import { Random } from "./random";

export const HOME_WIFI: Router = { ssid: "Workshop", password: "signal-box", rssi: -58 };

const NEIGHBOURS: readonly Router[] = [
	{ ssid: "Next door", password: "not-for-us", rssi: -71 },
	{ ssid: "Café am Gleis", password: "", rssi: -83 },
];

/** Boards, the air between them, a LoRaWAN network and a Wi-Fi router, in virtual time. */
export class World {
	readonly time = new VirtualTime();
	readonly lan = new Lan(this.time);
	readonly random: Random;
	readonly air: Air;
	readonly gateway: Gateway;
	readonly network: NetworkServer;
	readonly boards: Board[] = [];
	readonly routers: Router[] = [HOME_WIFI, ...NEIGHBOURS];
	/** Gets crashes and hardware violations. Without it, `run` throws them. */
	onProblem: ((error: Error) => void) | undefined;
	#problem: Error | undefined;

	constructor(seed = 1) {
		this.random = new Random(seed);
		this.air = new Air(this.random.fork("air"));
		this.gateway = new Gateway(this.air, this.time);
		this.network = new NetworkServer(this.gateway, () => this.lan.unixTime);
		serveWeather(this.lan);
	}

	/** The board starts when time next moves. */
	addBoard(options: BoardOptions): Board {
		const board = new Board(options, {
			time: this.time,
			air: this.air,
			routers: this.routers,
			lan: this.lan,
			random: this.random.fork(options.id),
			address: `192.168.1.${50 + this.boards.length}`,
			onProblem: (error) => {
				if (this.onProblem) this.onProblem(error);
				else this.#problem ??= error;
			},
		});
		this.boards.push(board);
		return board;
	}

	/** Registers a device with the network. Its keys follow from the board's id alone. */
	registerDevice(board: string, more: Partial<Credentials> = {}): Device {
		const random = new Random(board);
		return this.network.register({
			board,
			devEui: random.bytes(8).toString("hex"),
			joinEui: random.bytes(8).toString("hex"),
			appKey: random.bytes(16).toString("hex"),
			...more,
		});
	}

	run(ms: number): void {
		const end = this.time.now + ms;
		while (this.#step(end));
	}

	/** Throws if the condition does not hold within `limit` ms. */
	runUntil(condition: () => unknown, limit = 600_000): void {
		const end = this.time.now + limit;
		while (!condition()) {
			if (!this.#step(end) && !condition()) throw new Error(`not within ${limit} ms: ${condition}`);
		}
	}

	#step(limit: number): boolean {
		const stepped = this.time.step(limit);
		const problem = this.#problem;
		this.#problem = undefined;
		if (problem) throw problem;
		return stepped;
	}
}

/** The stored settings of a board that is set up for this device. */
export function loRaWanSettings(device: Credentials, region = "EU868"): Record<string, unknown> {
	return {
		"lorawan.region": region,
		"lorawan.devEui": device.devEui,
		"lorawan.joinEui": device.joinEui,
		"lorawan.appKey": device.appKey,
		"lorawan.interval": 60,
		...(device.nwkKey && { "lorawan.version": "1.1", "lorawan.nwkKey": device.nwkKey }),
		...(region === "CN470" && { "lorawan.subBand": 11 }),
	};
}

export const HOME_WIFI_SETTINGS = {
	"wifi.ssid": HOME_WIFI.ssid,
	"wifi.password": HOME_WIFI.password,
};
