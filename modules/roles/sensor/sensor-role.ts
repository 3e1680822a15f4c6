import type { CardLog } from "signalbox/card/card-log";
import { LORAWAN_USES } from "signalbox/links/lorawan/link";
import type { Radio } from "signalbox/radio/radio";
import type { RunningRole, Using } from "signalbox/roles/role";
import { describeReadings } from "signalbox/sensors/reading";
import { NO_PIN } from "signalbox/settings/fields";
import { Alarm } from "signalbox/system/clock";
import { describeError } from "signalbox/system/errors";
import type { WatchedPin } from "signalbox/system/lifecycle";
import { PatientAlarm } from "signalbox/system/turns";
import type { Page } from "signalbox/ui/page";
import { json, jsonArray, jsonStream, type Route, routeTable } from "signalbox/web/http";
import { DIRECT_USES, startDirectLink } from "./direct-link";
import { HISTORY_USES, ReadingHistory } from "./history";
import { SensorHome } from "./home";
import { SensorsOnLoRaWan } from "./lorawan-link";
import { MQTT_USES, MqttLink } from "./mqtt-link";
import { OUTPUT_USES, Output } from "./output";
import { readingsPage } from "./page";
import { type News, SENSORS_USES, Sensors } from "./sensors";
import { LINK_SETTINGS, SENSOR_WIRING_SETTINGS } from "./settings";

export const SENSOR_USES = Object.freeze([
	...new Set([
		...DIRECT_USES,
		...HISTORY_USES,
		...LORAWAN_USES,
		...MQTT_USES,
		...OUTPUT_USES,
		...SENSORS_USES,
	]),
]);
type Services = Using<typeof SENSOR_USES>;

/** While the board is awake, its display and its page are kept this fresh. */
const REFRESH_MS = 30_000;
const LOOK_AGAIN_MS = 3000;
/** A board whose link cannot run looks again after this. */
const LONGEST_IDLE_MS = 600_000;
/** The chart's point is written while the report is on the air, which a sleeping board waits for anyway. */
const HISTORY_DELAY_MS = 50;
/** After a start on Wi-Fi, the first point waits this long for the time of day, which dates it. */
const TIME_EXPECTED_BY_MS = 15_000;
const FAULT = "history";

const ROUTES = Object.freeze<Route<SensorRole>[]>(
	[
		{
			method: "GET",
			path: "/api/sensors/scan",
			handle: ({ sensors }) =>
				sensors.prepareScan()
					? jsonStream(jsonArray(sensors.scan()))
					: json([], 202, { "Retry-After": "1" }),
		},
		{
			method: "GET",
			path: "/api/sensors/history",
			handle: (role) => jsonStream(role.history.toJsonPieces()),
		},
	],
	true,
);

/** The sensors, the output, and the link that the owner has chosen for them. */
export class SensorRole implements RunningRole {
	readonly pages: readonly Page[];
	readonly routes = routeTable(ROUTES, this);
	readonly sensors: Sensors;
	readonly link: RunningRole;
	readonly home: SensorHome;
	readonly #services: Services;
	readonly #output: Output | undefined;
	readonly #refresh: PatientAlarm;
	readonly #historyDue = new Alarm(this.keepHistory, this);

	constructor(services: Services, radio: Radio | undefined) {
		const { settings, backlog, life } = services;
		this.#refresh = new PatientAlarm(backlog.turns, this.refresh, this);
		const link = settings.get(LINK_SETTINGS, "sensor.link");
		const outputPin = settings.get(SENSOR_WIRING_SETTINGS, "pins.output");
		// It comes first, so that an output that is on has its timer even if the rest fails.
		if (outputPin !== NO_PIN) this.#output = new Output(services, outputPin);
		const sensors = new Sensors(services);
		this.#services = services;
		this.sensors = sensors;
		if (link === "mqtt") {
			this.link = this.home = new MqttLink(services, sensors, this.#output);
		} else {
			this.home = new SensorHome(services, sensors);
			this.link =
				link === "direct"
					? startDirectLink(services, radio, sensors, this.#output)
					: new SensorsOnLoRaWan(services, radio, sensors);
		}
		const { readings } = sensors;
		this.pages = readings.length > 0 ? [readingsPage(readings, services.clock, this.link)] : [];
		sensors.news.subscribe(this.onNews, this);
		if (sensors.hasNewEvent) this.onNews("event");
		if (life.mode === "normal") this.refresh();
	}

	get history(): ReadingHistory {
		return new ReadingHistory(this.#services);
	}

	get idleFor(): number {
		if (this.sensors.isBusy || this.#historyDue.pending) return 0;
		const forOutput = this.#output?.idleFor ?? Number.POSITIVE_INFINITY;
		return Math.min(this.link.idleFor ?? LONGEST_IDLE_MS, forOutput);
	}

	get onlyAwaitsTimers(): boolean {
		return this.link.onlyAwaitsTimers === true && !this.sensors.isBusy;
	}

	/** Only LoRaWAN carries messages. Without this method, they go to the display. */
	get send(): RunningRole["send"] {
		return this.link.send?.bind(this.link);
	}

	status(): object {
		return { readings: describeReadings(this.sensors.readings), output: this.#output?.isOn };
	}

	diagnosis(): string | undefined {
		return this.link.diagnosis();
	}

	cardLogs(): CardLog[] {
		return [this.history.cardLog];
	}

	watchedPins(): WatchedPin[] {
		return this.sensors.watchedPins;
	}

	suspend(): void {
		this.link.suspend?.();
		this.#output?.suspend();
	}

	close(): void {
		this.#refresh.cancel();
		this.#historyDue.cancel();
		this.link.close();
		this.home.close();
		this.sensors.close();
		if (this.startsAgainOnSameLink) this.#output?.suspend();
		this.#output?.close();
		this.#services.faults.clear(FAULT);
	}

	/** It is being closed for a change of settings, and its successor follows in this turn. */
	private get startsAgainOnSameLink(): boolean {
		const { settings, life } = this.#services;
		const endsLink = (path: string): boolean => path === "role" || path in LINK_SETTINGS.fields;
		return !life.restarting && settings.changing?.some(endsLink) === false;
	}

	private refresh(): void {
		const { sensors } = this;
		if (sensors.readings.length === 0) return;
		// Some of the SDK's drivers hold the processor for longer than a receive window can spare.
		const mustWait = this.link instanceof SensorsOnLoRaWan && this.link.isExchanging;
		// A board that is on for seconds at a time never gets to the second reading, which stores its pulses.
		const storesEarly =
			this.#services.clock.now() < REFRESH_MS &&
			sensors.readings.some(({ kind }) => kind === "count");
		this.#refresh.set(mustWait || storesEarly ? LOOK_AGAIN_MS : REFRESH_MS);
		if (mustWait) return;
		if (storesEarly && sensors.hasMeasured) sensors.storeTotals();
		else sensors.measure();
	}

	private onNews(news: News): void {
		if (news === "event") this.history.noteActive(this.sensors.readings);
		else this.#historyDue.set(HISTORY_DELAY_MS);
	}

	private get expectsTime(): boolean {
		const { clock, time, settings } = this.#services;
		return clock.now() < TIME_EXPECTED_BY_MS && !time.fix && settings.isSet("wifi.ssid");
	}

	private keepHistory(): void {
		const { faults, changed } = this.#services;
		if (this.expectsTime) {
			this.#historyDue.set(LOOK_AGAIN_MS);
			return;
		}
		try {
			this.history.addIfDue(this.sensors.readings);
		} catch (error) {
			faults.raise(FAULT, `the chart's readings are not being kept: ${describeError(error)}`);
		}
		changed.emit();
	}
}
