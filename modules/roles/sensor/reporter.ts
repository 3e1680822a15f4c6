import type { Reporter } from "signalbox/links/lorawan/link";
import type { Using } from "signalbox/roles/role";
import type { Reading } from "signalbox/sensors/reading";
import { itemsOf, packReport } from "./payload";
import type { Sensors } from "./sensors";

/** The duty cycle may allow few uplinks, and old events must not hold the present state back. */
const MAX_WAITING_EVENTS = 4;

/** The sensors' readings for LoRaWAN. Those that do not fit one uplink lead the next. */
export class SensorReporter implements Reporter {
	readonly port = 1;
	readonly #services: Using<["battery", "life"]>;
	readonly #sensors: Sensors;
	#packed: { readonly nextLead: number; readonly event: number | undefined } | undefined;

	constructor(services: Using<["battery", "life"]>, sensors: Sensors) {
		this.#services = services;
		this.#sensors = sensors;
	}

	get hasNews(): boolean {
		return this.#sensors.nextEvent !== undefined;
	}

	collect(onDone: (pack: (room: number) => Uint8Array) => void): void {
		this.#sensors.measure(() => onDone((room) => this.pack(room)));
	}

	onSent(): void {
		const { nextLead = 0, event } = this.#packed ?? {};
		if (nextLead !== this.lead) this.#services.life.retained.set("leadReading", nextLead);
		if (event !== undefined && event === this.#sensors.nextEvent?.event.number)
			this.#sensors.removeEvents();
	}

	private get lead(): number {
		return this.#services.life.retained.get<number>("leadReading") ?? 0;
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
			[...items.slice(lead), ...items.slice(0, lead)],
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
