import UDP from "embedded:io/socket/udp";
import NTP from "embedded:network/ntp/client";
import { Alarm } from "signalbox/system/clock";
import type { Log } from "signalbox/system/log";
import type { WallClock } from "signalbox/system/wall-clock";
import type { Network } from "./network";
import { guarded, lookUp, resolvedTo } from "./outbound";

const SYNC_INTERVAL_MS = 6 * 3_600_000;
const FIRST_RETRY_MS = 30_000;
const LONGEST_RETRY_MS = 1_800_000;
/** The SDK's client drops the fraction of the second. */
const MEAN_FRACTION_MS = 500;

/** Keeps the wall clock right by NTP while the board is on a network. */
export class TimeSync {
	readonly #network: Network;
	readonly #time: WallClock;
	readonly #log: Log;
	readonly #server: () => string;
	readonly #alarm = new Alarm(this.sync, this);
	#cancel: (() => void) | undefined;
	#retry = FIRST_RETRY_MS;

	constructor(network: Network, time: WallClock, log: Log, server: () => string) {
		this.#network = network;
		this.#time = time;
		this.#log = log;
		this.#server = server;
		network.changed.subscribe(this.soon, this);
	}

	soon(): void {
		this.#alarm.set(0);
	}

	private sync(): void {
		const server = this.#server();
		this.#cancel?.();
		this.#cancel = undefined;
		if (!this.#network.isConnected || server === "") return;
		this.#cancel = lookUp(server, (address) => {
			this.#cancel = undefined;
			if (!address) return this.finish(undefined);
			try {
				const socket = guarded(UDP, () => this.finish(undefined));
				const client = new NTP({ servers: [server], socket, dns: resolvedTo(address) } as never);
				this.#cancel = () => client.close();
				client.getTime((error: unknown, time?: number) => this.finish(error ? undefined : time));
			} catch {
				this.finish(undefined);
			}
		});
	}

	private finish(time: number | undefined): void {
		this.#cancel?.();
		this.#cancel = undefined;
		if (time !== undefined && this.#time.set(time + MEAN_FRACTION_MS, "ntp")) {
			this.#retry = FIRST_RETRY_MS;
			this.#alarm.set(SYNC_INTERVAL_MS);
			return;
		}
		if (this.#retry === FIRST_RETRY_MS) this.#log.warn(`Time: no answer from ${this.#server()}`);
		this.#alarm.set(this.#retry);
		this.#retry = Math.min(2 * this.#retry, LONGEST_RETRY_MS);
	}
}
