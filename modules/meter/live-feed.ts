import type { Clock } from "signalbox/system/clock";
import { randomFraction } from "signalbox/system/entropy";
import type { Reading } from "./obis";
import type { Sender } from "./sender";
import { fitsWidePower } from "./wide-columns";

const MIN_PAUSE_MS = 5000;
/** Batches with more counters, or with a restless load, are longer than the sampler expects. */
const BATCH_MARGIN = 1.25;
/** So that two senders which collide once do not do so each time. */
const JITTER = 0.2;

/** Sends the present power in the airtime that the batches leave. */
export class LiveFeed {
	readonly #sender: Sender;
	readonly #clock: Clock;
	readonly #share: number;
	#pause = 0;
	#dueAt = 0;

	/** `share` is of the time, for all that the sender transmits. `batchesUse` is a fraction of that. */
	constructor(sender: Sender, clock: Clock, share: number, batchesUse: number) {
		this.#sender = sender;
		this.#clock = clock;
		this.#share = share * (1 - BATCH_MARGIN * batchesUse);
	}

	/** Seconds between two frames, or null while none are sent. */
	get step(): number | null {
		return this.#pause > 0 && this.#sender.isReceiverWide ? Math.round(this.#pause / 1000) : null;
	}

	/** `time` is in Unix seconds. */
	add({ total, phases }: Reading, time: number): void {
		const now = this.#clock.now();
		if (this.#share <= 0 || now < this.#dueAt) return;
		const watts = phases ?? (total === undefined ? undefined : [total]);
		if (!watts?.every(fitsWidePower)) return;
		const airtime = this.#sender.sendLive({ time: Math.round(time), watts });
		if (airtime === 0) return;
		this.#pause = Math.max(MIN_PAUSE_MS, airtime / this.#share);
		this.#dueAt = now + this.#pause * (1 + JITTER * (randomFraction() - 0.5));
	}
}
