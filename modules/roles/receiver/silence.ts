import { patienceSeconds } from "signalbox/links/home/sensor-topics";
import { Alarm, type Clock } from "signalbox/system/clock";

export interface SilenceListener {
	/** Seconds between the node's reports. Undefined for one that is not expected to send any. */
	intervalOf(id: number): number | undefined;
	onSilent(id: number): void;
}

/** Notices when a node's reports have stopped coming. */
export class SilenceWatch {
	readonly #clock: Clock;
	readonly #listener: SilenceListener;
	readonly #alarm = new Alarm(this.look, this);
	readonly #deadlines = new Map<number, number>();
	/** Those whose interval has yet to be looked up, one in each turn. */
	readonly #unknown: number[];

	/** The nodes count as heard now, since the receiver itself has been away. */
	constructor(clock: Clock, ids: number[], listener: SilenceListener) {
		this.#clock = clock;
		this.#listener = listener;
		this.#unknown = ids;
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
			const interval = this.#listener.intervalOf(unknown);
			if (interval !== undefined) this.heard(unknown, interval);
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
		this.#deadlines.delete(first);
		this.#listener.onSilent(first);
	}
}
