import { PatientAlarm, Turns } from "signalbox/system/turns";
import type { WebSocket, WebSocketHandler } from "./websocket";

export interface LiveSource {
	status(): object;
	/** Changes whenever the picture does. */
	screenRevision(): number;
	screen(): Uint8Array | undefined;
}

interface Watcher {
	readonly socket: WebSocket;
	screenRevision: number;
	hasStatus: boolean;
}

const TICK_MS = 200;
/** The status goes at least this often, and at most every third tick. */
const STATUS_TICKS = 10;
const MIN_STATUS_TICKS = 3;

/** Sends pages the status and the display's picture. One that is behind skips to the latest. */
export class LiveFeed {
	readonly #source: LiveSource;
	readonly #tick: PatientAlarm;
	#watchers: Watcher[] = [];
	#ticksSinceStatus = 0;
	#changed = false;

	constructor(source: LiveSource, turns = new Turns()) {
		this.#source = source;
		this.#tick = new PatientAlarm(turns, this.send, this);
	}

	add(socket: WebSocket): WebSocketHandler {
		this.#watchers.push({ socket, screenRevision: -1, hasStatus: false });
		this.#tick.set(0);
		return {
			onClosed: () => {
				this.#watchers = this.#watchers.filter((watcher) => watcher.socket !== socket);
			},
		};
	}

	/** Something in the status has changed. */
	touch(): void {
		this.#changed = true;
	}

	private send(): void {
		if (this.#watchers.length === 0) return;
		this.#tick.set(TICK_MS);
		if (++this.#ticksSinceStatus >= (this.#changed ? MIN_STATUS_TICKS : STATUS_TICKS)) {
			this.#ticksSinceStatus = 0;
			this.#changed = false;
			for (const watcher of this.#watchers) watcher.hasStatus = false;
		}
		const revision = this.#source.screenRevision();
		let status: string | undefined;
		for (const watcher of this.#watchers) {
			const { socket } = watcher;
			if (!socket.isReady) continue;
			if (!watcher.hasStatus) {
				status ??= JSON.stringify(this.#source.status());
				watcher.hasStatus = socket.send(status);
			} else if (watcher.screenRevision !== revision) {
				const picture = this.#source.screen();
				if (!picture || socket.send(picture)) watcher.screenRevision = revision;
			}
		}
	}
}
