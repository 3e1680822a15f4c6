import type { SensorEvent } from "signalbox/links/home/sensor-topics";
import type { Using } from "signalbox/roles/role";
import type { Wired } from "signalbox/sensors/probe";
import {
	giveTitles,
	idOf,
	type Kind,
	QUANTITIES,
	type Reading,
	rounded,
} from "signalbox/sensors/reading";
import { Round, type RoundListener } from "signalbox/sensors/round";
import { type Found, findSensors } from "signalbox/sensors/scan";
import { NO_PIN } from "signalbox/settings/fields";
import { Alarm } from "signalbox/system/clock";
import type { WatchedPin } from "signalbox/system/lifecycle";
import { Signal } from "signalbox/system/signal";
import { HeldPin } from "./held-pin";
import { type Chosen, chosenSensors } from "./sensor-settings";
import { SENSOR_WIRING_SETTINGS } from "./settings";
import { WATCH_USES, Watch } from "./watch";

export const SENSORS_USES = Object.freeze([...WATCH_USES, "changed", "clock", "settings"] as const);
type Services = Using<typeof SENSORS_USES>;

export type News = "event" | "measured";

/** For a sensor that states no time of its own. */
const START_UP_MS = 100;
/** The slowest chip on I²C needs a second. The power stays on for a scan, even one that is cut off. */
const SCAN_START_UP_MS = 1050;
const SCAN_MS = 3000;

/** The board's sensors, with their latest readings and their events. */
export class Sensors implements RoundListener {
	readonly news = new Signal<News>();
	readonly readings: readonly Reading[];
	/** Until then, only the contacts and the PIRs have values. */
	hasMeasured = false;
	readonly #services: Services;
	readonly #power: HeldPin | undefined;
	/** Undefined without a contact, a PIR or a counter. */
	readonly #watch: Watch | undefined;
	readonly #scanEnd = new Alarm(this.savePower, this);
	#scanReadyAt = 0;
	#round: Round | undefined;
	#onMeasured: (() => void) | undefined;

	constructor(services: Services) {
		const pin = services.settings.get(SENSOR_WIRING_SETTINGS, "pins.sensorPower");
		this.#services = services;
		if (pin !== NO_PIN) this.#power = new HeldPin(services.board, pin, false);
		const { chosen } = this;
		this.readings = giveTitles(chosen.flatMap(readingsOf));
		if (chosen.some(({ sensor }) => sensor.watches))
			this.#watch = new Watch(services, chosen, () => this.tell("event"));
		this.takeStates();
	}

	get chosen(): Chosen[] {
		return chosenSensors(this.#services.settings.reader);
	}

	get isBusy(): boolean {
		return this.#round !== undefined || this.#watch?.isSettling === true;
	}

	get watchedPins(): WatchedPin[] {
		return this.#watch?.pins ?? [];
	}

	get waitingEvents(): number {
		return this.#watch?.events.count ?? 0;
	}

	/** An event has woken the board. */
	get hasNewEvent(): boolean {
		return this.#watch?.wokeForEvent ?? false;
	}

	/** The oldest that waits, with the reading that it belongs to. */
	get nextEvent(): { event: SensorEvent; reading: Reading } | undefined {
		for (let first = this.#watch?.events.first; first; first = this.#watch?.events.first) {
			const { number, sensor, value } = first;
			const reading = this.readings.find((each) => each.sensor === sensor && isState(each.kind));
			if (reading) return { event: { number, id: idOf(reading), value }, reading };
			// The owner has removed its sensor.
			this.removeEvents();
		}
		return undefined;
	}

	/** A counter's total as it was last stored, before any scale. */
	pulsesOf(sensor: number): number {
		return this.#watch?.storedTotals[sensor - 1] ?? 0;
	}

	storeTotals(): void {
		this.#watch?.storeTotals();
	}

	removeEvents(count = 1): void {
		this.#watch?.events.removeFirst(count);
	}

	/** Reads every sensor, unless that is under way. Only the latest `onMeasured` is kept. */
	measure(onMeasured = this.#onMeasured): void {
		this.#onMeasured = onMeasured;
		if (this.#round) return;
		if (this.readings.length === 0) {
			this.onRoundEnd();
			return;
		}
		const triggerPin = this.#services.settings.get(SENSOR_WIRING_SETTINGS, "pins.trigger");
		this.storeTotals();
		const wired = this.chosen.map((each) => ({
			...each,
			triggerPin,
			watched: this.#watch?.valueFor(each.number) ?? Number.NaN,
		}));
		const delayOf = ({ sensor }: Wired): number =>
			this.#power && !sensor.watches ? (sensor.startUpTime ?? START_UP_MS) : 0;
		this.#power?.write(true);
		this.#round = new Round(this.#services, wired, delayOf, this);
	}

	/** Powers the sensors for a scan. Returns false while they start up, or a round has their addresses. */
	prepareScan(): boolean {
		if (!this.#power) return !this.#round;
		const now = this.#services.clock.now();
		if (!this.#scanEnd.pending) this.#scanReadyAt = now + SCAN_START_UP_MS;
		this.#power.write(true);
		this.#scanEnd.set(SCAN_START_UP_MS + SCAN_MS);
		return !this.#round && now >= this.#scanReadyAt;
	}

	/** The sensors that answer. Undefined asks for a new turn. */
	scan(): Iterable<Found | undefined> {
		const pins = this.chosen.flatMap(({ sensor, options: { pin } }) =>
			sensor.wire === "shared" && pin !== NO_PIN ? [pin] : [],
		);
		return findSensors(this.#services.board, [...new Set(pins)]);
	}

	onResult({ number, sensor, options }: Wired, result: readonly number[] | string): void {
		const { faults } = this.#services;
		const own = this.readings.filter((reading) => reading.sensor === number);
		for (const [index, reading] of own.entries()) {
			const value = typeof result === "string" ? Number.NaN : result[index];
			reading.value = rounded(reading.kind, value * options.scale + options.offset);
		}
		const called = own[0].name ? ` “${own[0].name}”` : "";
		if (typeof result !== "string") faults.clear(faultOf(number));
		else
			faults.raise(faultOf(number), `the ${sensor.name} sensor${called} cannot be read: ${result}`);
	}

	onRoundEnd(): void {
		const onMeasured = this.#onMeasured;
		this.#round = this.#onMeasured = undefined;
		this.hasMeasured = true;
		this.savePower();
		if (this.readings.length > 0) this.tell("measured");
		onMeasured?.();
	}

	close(): void {
		this.#scanEnd.cancel();
		this.#round?.close();
		this.#watch?.close();
		this.#power?.write(false);
		this.#power?.close();
		for (const { sensor } of this.readings) this.#services.faults.clear(faultOf(sensor));
	}

	private savePower(): void {
		if (!this.#round && !this.#scanEnd.pending) this.#power?.write(false);
	}

	private tell(news: News): void {
		this.takeStates();
		this.news.emit(news);
		this.#services.changed.emit();
	}

	/** A contact's state is known at all times, and may have changed during a round. */
	private takeStates(): void {
		for (const reading of this.readings) {
			if (isState(reading.kind))
				reading.value = rounded(reading.kind, this.#watch?.valueFor(reading.sensor) ?? Number.NaN);
		}
	}
}

function isState(kind: Kind): boolean {
	return kind !== "level" && QUANTITIES[kind].states !== undefined;
}

function faultOf(number: number): string {
	return number === 1 ? "sensor" : `sensor ${number}`;
}

/** On a scale of the owner's, volts and centimetres become a plain value. */
function readingsOf({ number, sensor, name, options: { scale, offset, unit } }: Chosen): Reading[] {
	const isScaled = scale !== 1 || offset !== 0 || unit !== "";
	return sensor.gives.map((given) => {
		const kind = isScaled && given !== "count" ? "value" : given;
		return { sensor: number, kind, value: null, name, unit, title: "" };
	});
}
