import type { Cancel, Scheduler } from "./scheduler";

interface Event {
	readonly time: number;
	readonly order: number;
	action: (() => void) | undefined;
}

function isBefore(a: Event, b: Event): boolean {
	return a.time < b.time || (a.time === b.time && a.order < b.order);
}

/** Time that moves only when told to. Events at the same time run in the order they were set. */
export class VirtualTime implements Scheduler {
	now = 0;
	/** A binary heap, earliest first. */
	readonly #events: Event[] = [];
	#order = 0;

	/** Infinity if nothing is due. */
	get nextEventAt(): number {
		return this.#events[0]?.time ?? Number.POSITIVE_INFINITY;
	}

	at(time: number, action: () => void): Cancel {
		const events = this.#events;
		const event: Event = { time: Math.max(time, this.now), order: this.#order++, action };
		let index = events.length;
		while (index > 0 && isBefore(event, events[(index - 1) >> 1])) {
			events[index] = events[(index - 1) >> 1];
			index = (index - 1) >> 1;
		}
		events[index] = event;
		return () => {
			event.action = undefined;
		};
	}

	/** Runs the next event if it is due by `limit`, and otherwise moves to `limit`. */
	step(limit: number): boolean {
		const next: Event | undefined = this.#events[0];
		if (!next || next.time > limit) {
			this.now = Math.max(this.now, limit);
			return false;
		}
		this.#removeFirst();
		this.now = next.time;
		next.action?.();
		return true;
	}

	#removeFirst(): void {
		const events = this.#events;
		const last = events.pop() as Event;
		let index = 0;
		for (let child = 1; child < events.length; child = 2 * index + 1) {
			if (child + 1 < events.length && isBefore(events[child + 1], events[child])) child++;
			if (!isBefore(events[child], last)) break;
			events[index] = events[child];
			index = child;
		}
		if (events.length > 0) events[index] = last;
	}
}
