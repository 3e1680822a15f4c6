import type { Reporter } from "signalbox/links/lorawan/link";
import type { Using } from "signalbox/roles/role";
import type { Reading } from "signalbox/sensors/reading";
import { StoredRecord } from "signalbox/system/store";
import { itemsOf, packReport } from "./payload";
import type { Sensors } from "./sensors";

type Services = Using<["battery", "life", "store"]>;

export const LEAD_RECORD = "sensor.lead";
const FORMAT_VERSION = 1;
/** The duty cycle may allow few uplinks, and old events must not hold the present state back. */
const MAX_WAITING_EVENTS = 4;

/** The sensors' readings for LoRaWAN. Those that do not fit one uplink lead the next. */
export class SensorReporter implements Reporter {
	readonly port = 1;
	readonly #services: Services;
	readonly #sensors: Sensors;
	#packed: { readonly nextLead: number; readonly event: number | undefined } | undefined;
	/** So that flash is read once, and not for each report. */
	#storedLead: number | undefined;

	constructor(services: Services, sensors: Sensors) {
		this.#services = services;
		this.#sensors = sensors;
	}

	get hasNews(): boolean {
		return this.#sensors.nextEvent !== undefined;
	}

	get needsNoInterrupts(): boolean {
		return this.#sensors.watchedPins.length === 0;
	}

	collect(onDone: (pack: (room: number) => Uint8Array) => void): void {
		this.#sensors.measure(() => onDone((room) => this.pack(room)));
	}

	onSent(): void {
		const { nextLead = 0, event } = this.#packed ?? {};
		if (nextLead !== this.lead) this.keepLead(nextLead);
		if (event !== undefined && event === this.#sensors.nextEvent?.event.number)
			this.#sensors.removeEvents();
	}

	private get lead(): number {
		const kept = this.#services.life.retained.get<number>("leadReading");
		if (kept !== undefined) return kept;
		this.#storedLead ??= this.leadRecord?.readOr(undefined)?.lead ?? 0;
		return this.#storedLead;
	}

	/** Undefined after a wake, which has no time for flash. */
	private get leadRecord(): StoredRecord<{ lead: number }> | undefined {
		const { life, store } = this.#services;
		return life.mode === "normal"
			? new StoredRecord(store, LEAD_RECORD, FORMAT_VERSION)
			: undefined;
	}

	/** The first after a power cut goes to flash too, or short lives would all send the same readings. */
	private keepLead(lead: number): void {
		const { retained } = this.#services.life;
		const isFirst = retained.get("leadReading") === undefined;
		retained.set("leadReading", lead);
		try {
			if (isFirst) this.leadRecord?.write({ lead });
		} catch {
			// The next start then leads with the same readings as this one.
		}
	}

	private pack(room: number): Uint8Array {
		const sensors = this.#sensors;
		if (sensors.waitingEvents > MAX_WAITING_EVENTS)
			sensors.removeEvents(sensors.waitingEvents - MAX_WAITING_EVENTS);
		const next = sensors.nextEvent;
		const items = itemsOf(
			sensors.readings.map((reading) =>
				reading === next?.reading
					? { ...reading, value: next.event.value }
					: this.inPulses(reading),
			),
		);
		const lead = next ? sensors.readings.indexOf(next.reading) : this.lead;
		const { payload, taken } = packReport(
			lead > 0 ? items.slice(lead).concat(items.slice(0, lead)) : items,
			this.#services.battery.read()?.millivolts,
			room,
		);
		const nextLead = taken === items.length ? 0 : (lead + taken) % items.length;
		this.#packed = {
			nextLead: next ? this.lead : nextLead,
			event: taken > 0 ? next?.event.number : undefined,
		};
		return payload;
	}

	/** LPP has no type for a total with decimals. */
	private inPulses(reading: Reading): Reading {
		if (reading.kind !== "count" || reading.value === null) return reading;
		return { ...reading, value: this.#sensors.pulsesOf(reading.sensor) };
	}
}
