import { patienceSeconds } from "signalbox/links/home/sensor-topics";
import { Alarm, type Clock } from "signalbox/system/clock";

export interface SilenceListener {
	/** Seconds between the node's reports. Undefined for one that is not expected to send any. */
	intervalOf(id: number): number | undefined;
	/** Milliseconds since its last report, by the time of day. 0 if that is not known. */
	unheardFor(id: number): number;
	onSilent(id: number): void;
}

/** After a start, every node gets one interval to be heard, with room for its jitter, or this long. */
const LEAST_GRACE_SECONDS = 300;
const GRACE_INTERVALS = 1.2;

/** Notices when a node's reports have stopped coming. */
export class SilenceWatch {
	readonly #clock: Clock;
	readonly #listener: SilenceListener;
	readonly #alarm = new Alarm(this.look, this);
	readonly #deadlines = new Map<number, number>();
	/** Those whose interval has yet to be looked up, one in each turn. */
	readonly #unknown: number[];
	readonly #startedAt: number;

	constructor(clock: Clock, ids: number[], listener: SilenceListener) {
		this.#clock = clock;
		this.#listener = listener;
		this.#unknown = ids;
		this.#startedAt = clock.now();
		if (ids.length > 0) this.#alarm.set(0);
	}

	heard(id: number, interval: number): void {
		this.#deadlines.set(id, this.#clock.now() + 1000 * patienceSeconds(interval));
		this.#alarm.set(0);
	}

	close(): void {
		this.#alarm.cancel();
	}

	private look(): void {
		const now = this.#clock.now();
		const unknown = this.#unknown.pop();
		if (unknown !== undefined) {
			this.giveGrace(unknown);
			this.#alarm.set(0);
			return;
		}
		let [first, earliest] = [-1, Number.POSITIVE_INFINITY];
		this.#deadlines.forEach((deadline, id) => {
			if (deadline < earliest) [first, earliest] = [id, deadline];
		});
		if (first < 0) return;
		this.#alarm.set(earliest - now);
		if (earliest > now) return;
		const left = this.patienceLeft(first);
		if (left > 0) {
			this.#deadlines.set(first, now + left);
			return;
		}
		this.#deadlines.delete(first);
		this.#listener.onSilent(first);
	}

	private giveGrace(id: number): void {
		const interval = this.#listener.intervalOf(id);
		if (interval === undefined || this.#deadlines.has(id)) return;
		const grace = Math.max(LEAST_GRACE_SECONDS, GRACE_INTERVALS * interval);
		this.#deadlines.set(id, this.#startedAt + 1000 * Math.min(grace, patienceSeconds(interval)));
	}

	/** Milliseconds. Without the time of day, a node counts as heard at the start. */
	private patienceLeft(id: number): number {
		const silence = Math.max(this.#clock.now() - this.#startedAt, this.#listener.unheardFor(id));
		return 1000 * patienceSeconds(this.#listener.intervalOf(id) ?? 0) - silence;
	}
}
