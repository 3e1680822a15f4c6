import { MAX_SAMPLES } from "signalbox/meter/batch";
import { liveTopic } from "signalbox/meter/discovery";
import { formatId } from "signalbox/meter/frames";
import type { LivePower } from "signalbox/meter/live-power";
import { type Publication, Publisher } from "signalbox/net/publisher";
import type { Using } from "signalbox/roles/role";
import { freezeGenerators } from "signalbox/system/generators";
import { meterPatience } from "./home";

type Services = Using<["backlog", "clock", "faults", "mqtt", "time"]>;

interface Latest extends LivePower {
	/** On the board's clock. After it, the power is not published again. */
	readonly staleAt: number;
}

/** For a frame's way here, and for the two boards' clocks. */
const MAX_DELAY_SECONDS = 60;

/** Publishes each meter's newest power at once. It waits for no history, and never goes back in time. */
export class LivePublisher extends Publisher<number> {
	readonly #services: Services;
	readonly #latest = new Map<number, Latest>();

	constructor(services: Services) {
		super(services);
		this.#services = services;
	}

	/** `step` is that of the batch which the power is from. Such a power is news until the next is due. */
	offer(id: number, power: LivePower, step = 0): void {
		const { clock, time } = this.#services;
		const now = time.now();
		const latest = this.#latest.get(id);
		const isOlder = latest !== undefined && power.time <= latest.time;
		if (now === undefined) {
			if (isOlder && clock.now() < latest.staleAt) return;
		} else {
			const newest = now / 1000 + MAX_DELAY_SECONDS;
			const oldest = now / 1000 - MAX_DELAY_SECONDS - MAX_SAMPLES * step;
			// The latest lies in the future if our clock has been set back.
			if (power.time < oldest || power.time > newest || (isOlder && latest.time <= newest)) return;
		}
		this.#latest.set(id, { ...power, staleAt: clock.now() + 1000 * meterPatience(step) });
		this.publish(id);
	}

	keepOnly(ids: readonly number[]): void {
		for (const id of this.subjects()) if (!ids.includes(id)) this.#latest.delete(id);
	}

	protected subjects(): number[] {
		return [...this.#latest.keys()];
	}

	*publicationsOf(id: number): Generator<Publication> {
		const latest = this.#latest.get(id);
		if (!latest || this.#services.clock.now() >= latest.staleAt) return;
		const { time, watts } = latest;
		const [p1_w = null, p2_w = null, p3_w = null] = watts.length > 1 ? watts : [];
		const p_w = watts.length > 0 ? watts.reduce((sum, value) => sum + value) : null;
		const text = JSON.stringify({ id: formatId(id), ts: time, p_w, p1_w, p2_w, p3_w });
		yield { topic: liveTopic(id), text };
	}
}

freezeGenerators(LivePublisher.prototype.publicationsOf);
