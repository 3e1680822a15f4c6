import type { Scheduler } from "../../chips/scheduler";
import type { GiveOrder } from "../link";
import { encodeFrame, type Frame, Kind, parseFrame } from "./frames";

export interface WiFiPeer {
	hear(frame: Frame, channel: number): void;
}

export const FAST_FRAME_MS = 0.4;
/** A signal that the board reports as about -58 dBm. */
const SIGNAL = -58;
/** Packets beyond these are dropped, as by a router. */
const MAX_WAITING = 64;

/** Carries frames between the emulated board and its Wi-Fi peers, one at a time. */
export class WiFiAir {
	/** How long a data frame takes, with its retries. */
	frameMs = FAST_FRAME_MS;
	readonly peers = new Set<WiFiPeer>();
	readonly #time: Scheduler;
	readonly #order: GiveOrder;
	#busyUntil = 0;
	#waiting = 0;
	#sequence = 0;
	#resets = 0;

	constructor(time: Scheduler, order: GiveOrder) {
		this.#time = time;
		this.#order = order;
	}

	takeFromBoard(channel: number, bytes: Buffer): void {
		const frame = parseFrame(bytes);
		const resets = this.#resets;
		this.#carry(frame, () => {
			if (resets === this.#resets) this.#order("wifiSent");
			for (const peer of this.peers) peer.hear(frame, channel);
		});
	}

	sendToBoard(channel: number, frame: Frame): void {
		if (this.#waiting >= MAX_WAITING) return;
		this.#waiting++;
		this.#carry(frame, () => {
			this.#waiting--;
			this.#order("wifiFrame", channel, SIGNAL, encodeFrame(frame, this.#sequence++));
		});
	}

	onBoardReset(): void {
		this.#resets++;
	}

	/** Frames that manage the network do not wait behind data. */
	#carry({ kind }: Frame, onArrival: () => void): void {
		const { now } = this.#time;
		if (kind !== Kind.data && kind !== Kind.qosData) {
			this.#time.at(now + FAST_FRAME_MS, onArrival);
			return;
		}
		this.#busyUntil = Math.max(this.#busyUntil, now) + this.frameMs;
		this.#time.at(this.#busyUntil, onArrival);
	}
}
