import { randomFraction } from "signalbox/system/entropy";
import { type Store, StoredRecord } from "signalbox/system/store";

export interface QueuedEvent {
	readonly number: number;
	readonly sensor: number;
	readonly value: number;
}

interface Stored {
	/** The number of the first that is waiting. */
	readonly first: number;
	/** A hex digit for each: twice the sensor's number, plus the value. */
	readonly waiting: string;
	/** Bit n is the value of sensor n after the last event. */
	readonly states: number;
}

export const EVENTS_RECORD = "sensor.events";
export const MAX_EVENTS = 1000;
const FORMAT_VERSION = 1;

/**
 * The changes of contacts and PIRs that have not been delivered. One write stores a change and the
 * state that it leads to, so a power cut neither doubles nor loses it.
 */
export class EventQueue {
	readonly #record: StoredRecord<Stored>;
	readonly #onFailure: (error: unknown) => void;
	#stored: Stored;

	/** When flash fails, the queue goes on in RAM. */
	constructor(store: Store, onFailure: (error: unknown) => void) {
		this.#record = new StoredRecord(store, EVENTS_RECORD, FORMAT_VERSION);
		this.#onFailure = onFailure;
		// A receiver must not take the first events after a reset for ones that it has had.
		const first = Math.floor(randomFraction() * 2 ** 31);
		this.#stored = this.#record.readOr({ first, waiting: "", states: 0 });
	}

	get count(): number {
		return this.#stored.waiting.length;
	}

	get first(): QueuedEvent | undefined {
		const { first, waiting } = this.#stored;
		if (waiting === "") return undefined;
		const digit = Number.parseInt(waiting[0], 16);
		return { number: first, sensor: digit >> 1, value: digit & 1 };
	}

	stateOf(sensor: number): number {
		return (this.#stored.states >> sensor) & 1;
	}

	/** A full queue keeps the new state, and no event. */
	toggle(sensor: number): void {
		const { first, waiting, states } = this.#stored;
		const digit = (2 * sensor + 1 - this.stateOf(sensor)).toString(16);
		const kept = waiting.length < MAX_EVENTS ? waiting + digit : waiting;
		this.keep({ first, waiting: kept, states: states ^ (1 << sensor) });
	}

	removeFirst(count = 1): void {
		const { first, waiting, states } = this.#stored;
		this.keep({ first: (first + count) >>> 0, waiting: waiting.slice(count), states });
	}

	private keep(stored: Stored): void {
		this.#stored = stored;
		try {
			this.#record.write(stored);
		} catch (error) {
			this.#onFailure(error);
		}
	}
}
