import type { Using } from "signalbox/roles/role";
import { MAX_SENSORS } from "signalbox/sensors/reading";
import { NO_PIN } from "signalbox/settings/fields";
import { describeError } from "signalbox/system/errors";
import type { WatchedPin } from "signalbox/system/lifecycle";
import { StoredRecord } from "signalbox/system/store";
import { EventQueue, MAX_EVENTS } from "./events";
import { type Input, PulseInput, StateInput, type StateKeeper } from "./inputs";
import type { Chosen } from "./sensor-settings";

export const WATCH_USES = Object.freeze(["board", "faults", "life", "store"] as const);
type Services = Using<typeof WATCH_USES>;

export const TOTALS_RECORD = "sensor.totals";
const FORMAT_VERSION = 1;
const FAULT = "events";

/** Watches the contacts, PIRs and counters, and carries them over a sleep and a power cut. */
export class Watch implements StateKeeper {
	readonly events: EventQueue;
	readonly wokeForEvent: boolean = false;
	readonly #services: Services;
	readonly #onEvent: () => void;
	readonly #inputs: Input[] = [];

	constructor(services: Services, chosen: readonly Chosen[], onEvent: () => void) {
		const { board, life, store, faults } = services;
		this.#services = services;
		this.#onEvent = onEvent;
		this.events = new EventQueue(store, (error) => this.onFlashFailure(error));
		const totals = life.retained.get<number[]>("totals") ?? this.storedTotals;
		for (const each of chosen) {
			const { number, sensor, options } = each;
			if (!sensor.watches || options.pin === NO_PIN) continue;
			// What woke the board may be over by now, and still counts.
			const woke = life.wokenBy.find(({ pin }) => pin === options.pin);
			try {
				if (sensor.watches === "pulses") {
					this.#inputs.push(new PulseInput(each, totals[number - 1] + Number(woke?.isHigh ?? 0)));
					continue;
				}
				this.#inputs.push(new StateInput(board, each, this));
				if (woke) this.events.toggle(number);
				this.wokeForEvent ||= woke !== undefined;
			} catch (error) {
				faults.raise(FAULT, `GPIO${options.pin} cannot be watched: ${describeError(error)}`);
			}
		}
		life.wokenBy = [];
	}

	get isSettling(): boolean {
		return this.#inputs.some(({ isSettling }) => isSettling);
	}

	get pins(): WatchedPin[] {
		return this.#inputs.map(({ watched }) => watched);
	}

	/** NaN for a sensor that is not being watched. */
	valueFor(sensor: number): number {
		return this.#inputs.find((input) => input.sensor === sensor)?.value ?? Number.NaN;
	}

	stateOf(sensor: number): number {
		return this.events.stateOf(sensor);
	}

	onToggle(sensor: number): void {
		const { faults } = this.#services;
		if (this.events.count < MAX_EVENTS) faults.clear(FAULT);
		else faults.raise(FAULT, `${MAX_EVENTS} events are waiting, so new ones are not kept`);
		this.events.toggle(sensor);
		this.#onEvent();
	}

	/** Call it before a total is shown, so that no power cut can make the total fall. */
	storeTotals(): void {
		const totals = this.retainTotals();
		try {
			if (`${totals}` !== `${this.storedTotals}`) this.totalsRecord.write({ totals });
		} catch (error) {
			this.onFlashFailure(error);
		}
	}

	close(): void {
		this.retainTotals();
		for (const input of this.#inputs) input.close();
		this.#services.faults.clear(FAULT);
	}

	private get totalsRecord(): StoredRecord<{ totals: number[] }> {
		return new StoredRecord(this.#services.store, TOTALS_RECORD, FORMAT_VERSION);
	}

	get storedTotals(): number[] {
		return this.totalsRecord.readOr(undefined)?.totals ?? new Array(MAX_SENSORS).fill(0);
	}

	/** A sensor that is no counter has the total 0, so a new counter starts from there. */
	private retainTotals(): number[] {
		const totals: number[] = new Array(MAX_SENSORS).fill(0);
		for (const input of this.#inputs)
			if (input instanceof PulseInput) totals[input.sensor - 1] = input.value;
		this.#services.life.retained.set("totals", totals);
		return totals;
	}

	private onFlashFailure(error: unknown): void {
		this.#services.faults.raise(FAULT, `a power cut would lose some: ${describeError(error)}`);
	}
}
