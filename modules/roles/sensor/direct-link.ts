import { SEALED_OVERHEAD } from "signalbox/direct/frames";
import { type Answer, type Item, LONGEST_ITEM, REPORT_HEAD_LENGTH } from "signalbox/direct/report";
import { ReportSender } from "signalbox/direct/report-sender";
import { ASKING_USES, Asking } from "signalbox/links/direct/asking";
import { meterTuning } from "signalbox/links/meter/tuning";
import { DWELL_MS, longestFrame, type PeerTuning } from "signalbox/links/peer-link";
import { formatId } from "signalbox/meter/frames";
import { hardwareId } from "signalbox/net/network";
import type { Radio } from "signalbox/radio/radio";
import { idleRole } from "signalbox/roles/common/idle-role";
import type { RunningRole, Using } from "signalbox/roles/role";
import { codeOf } from "signalbox/sensors/reading";
import { randomFraction } from "signalbox/system/entropy";
import { counted } from "signalbox/system/text";
import { PatientAlarm } from "signalbox/system/turns";
import { allItems, fitting, layoutOf } from "./direct-items";
import type { Output } from "./output";
import { directPage } from "./page";
import { Schedule } from "./schedule";
import type { News, Sensors } from "./sensors";
import { LINK_SETTINGS, REPORT_SETTINGS } from "./settings";
import { grant } from "./wishes";

export const DIRECT_USES = Object.freeze([
	...ASKING_USES,
	"battery",
	"clock",
	"identity",
	"log",
] as const);
type Services = Using<typeof DIRECT_USES>;

const FRAME_OVERHEAD = SEALED_OVERHEAD + REPORT_HEAD_LENGTH;
const FAULT = "link";

export function startDirectLink(
	services: Services,
	radio: Radio | undefined,
	sensors: Sensors,
	output: Output | undefined,
): RunningRole {
	const { settings, identity } = services;
	const tuning = meterTuning(services, radio);
	if (typeof tuning === "string") return idleRole("The link", tuning);
	if (longestFrame(tuning) < FRAME_OVERHEAD + LONGEST_ITEM) {
		const advice = "lower the spreading factor, or use 500 kHz";
		return idleRole(
			"The link",
			`No report fits the ${DWELL_MS} ms of ${tuning.region.name}: ${advice}`,
		);
	}
	const hex = settings.get(LINK_SETTINGS, "sensor.id") || hardwareId(identity).slice(-4);
	const id = Number.parseInt(hex, 16);
	return settings.isSet("sensor.key")
		? new DirectLink(services, tuning, id, sensors, output)
		: new Asking(services, tuning, "sensor", id);
}

/** Sends the events, and after them the readings, to the receiver, and does what its answers ask. */
class DirectLink implements RunningRole {
	readonly pages = [directPage(() => this.summary)];
	readonly #services: Services;
	readonly #id: number;
	readonly #room: number;
	readonly #layout: number;
	readonly #itemCount: number;
	readonly #sensors: Sensors;
	readonly #output: Output | undefined;
	readonly #sender: ReportSender;
	readonly #schedule: Schedule;
	readonly #alarm: PatientAlarm;
	#isMeasuring = false;
	/** Which of the items the report under way has still to send. */
	#rest: { from: number; readonly withLabels: boolean } | undefined;
	/** The number of the event, or the count of the items, that waits for its answer. */
	#sent: { readonly event?: number; readonly items: number; readonly isLast: boolean } | undefined;
	#wantsLabels = false;

	constructor(
		services: Services,
		tuning: PeerTuning,
		id: number,
		sensors: Sensors,
		output: Output | undefined,
	) {
		const { settings, airtime, backlog, faults, life } = services;
		this.#alarm = new PatientAlarm(backlog.turns, this.proceed, this);
		this.#services = services;
		this.#id = id;
		this.#room = longestFrame(tuning) - FRAME_OVERHEAD;
		const items = allItems(sensors.readings);
		this.#layout = layoutOf(items);
		this.#itemCount = items.length;
		this.#sensors = sensors;
		this.#output = output;
		this.#schedule = new Schedule(services);
		this.#sender = new ReportSender({
			...tuning,
			airtime,
			id,
			key: settings.get(LINK_SETTINGS, "sensor.key"),
			counter: life.retained.take<number>("counter") ?? 0,
			onAnswer: (answer) => this.onAnswer(answer),
			onError: (message) => faults.raise(FAULT, message),
		});
		sensors.news.subscribe(this.onNews, this);
		settings.changed.subscribe(this.onSettings, this);
		if (sensors.hasNewEvent) this.#schedule.retryNow();
		this.#alarm.set(0);
	}

	get idleFor(): number {
		return this.#sender.isBusy || this.#isMeasuring ? 0 : this.wait;
	}

	status(): object {
		return { direct: this.summary };
	}

	diagnosis(): string | undefined {
		const { failures } = this.#schedule;
		if (failures < 2) return undefined;
		const advice = `check that the receiver is on, has the same Direct link settings, and lists ${formatId(this.#id)}`;
		return `${counted(failures, "report")} sent, none answered: ${advice}.`;
	}

	suspend(): void {
		this.#schedule.suspend();
	}

	close(): void {
		const { settings, life, faults } = this.#services;
		settings.changed.unsubscribe(this);
		life.retained.set("counter", this.#sender.counter);
		this.#alarm.cancel();
		this.#sender.close();
		faults.clear(FAULT);
	}

	private get summary(): { id: string; rssi: number | null; failures: number; waiting: number } {
		return {
			id: formatId(this.#id),
			rssi: this.#sender.rssi ?? null,
			failures: this.#schedule.failures,
			waiting: this.#sensors.waitingEvents,
		};
	}

	/** Milliseconds until there is something to send, and the duty cycle allows it. */
	private get wait(): number {
		const due = this.#rest ? 0 : this.#schedule.waitFor(this.#sensors.waitingEvents > 0);
		const length = FRAME_OVERHEAD + Math.min(this.#room, LONGEST_ITEM);
		return Math.max(due, this.#sender.channel.waitFor(length));
	}

	private onNews(news: News): void {
		if (news === "event") this.#schedule.retryNow();
		this.#alarm.set(0);
	}

	private onSettings(paths: readonly string[]): void {
		if (!paths.includes("sensor.interval")) return;
		this.#schedule.reportNow();
		this.#alarm.set(0);
	}

	private proceed(): void {
		const next = this.#sensors.nextEvent;
		const { wait } = this;
		if (this.#sender.isBusy) return;
		if (wait > 0) this.#alarm.set(wait);
		else if (next) this.sendItems([[codeOf(next.reading), next.event.value]], next.event.number);
		else if (this.#rest) this.sendRest(this.#rest);
		else if (!this.#isMeasuring) this.startReport();
	}

	private startReport(): void {
		this.#isMeasuring = true;
		this.#schedule.planReport();
		this.#sensors.measure(() => {
			this.#isMeasuring = false;
			this.#rest = { from: 0, withLabels: this.#wantsLabels };
			this.#alarm.set(0);
		});
	}

	private sendRest({ from, withLabels }: { from: number; withLabels: boolean }): void {
		const { readings } = this.#sensors;
		const rest = allItems(readings).slice(from, withLabels ? undefined : readings.length);
		const items = fitting(rest, this.#room);
		this.sendItems(items, undefined, items.length === rest.length);
	}

	private sendItems(items: readonly Item[], event?: number, isLast = false): void {
		const { battery, settings } = this.#services;
		this.#sent = { event, items: items.length, isLast };
		this.#sender.send({
			tag: event ?? Math.floor(randomFraction() * 2 ** 32),
			isEvent: event !== undefined,
			output: this.#output?.isOn,
			millivolts: battery.read()?.millivolts ?? 0,
			interval: settings.get(REPORT_SETTINGS, "sensor.interval"),
			layout: this.#layout,
			itemCount: this.#itemCount,
			items,
		});
	}

	private onAnswer(answer: Answer | undefined): void {
		const [sent, rest] = [this.#sent, this.#rest];
		this.#sent = undefined;
		this.#schedule.note(answer !== undefined && !answer.isFull);
		if (answer) this.#output?.noteContact();
		else this.#schedule.repeatIfCrowded();
		if (!answer || answer.isFull || sent?.isLast) this.#rest = undefined;
		else if (sent?.event === undefined && rest) rest.from += sent?.items ?? 0;
		else if (sent?.event === this.#sensors.nextEvent?.event.number) this.#sensors.removeEvents();
		if (answer && !this.#rest) {
			// Asking again after it has had everything would never end.
			const lacksSome = answer.wantsAll === true && !(sent?.isLast && rest?.withLabels);
			this.#wantsLabels = lacksSome;
			if (grant(this.#services, this.#output, answer) || lacksSome) this.#schedule.reportNow();
		}
		this.#alarm.set(0);
		this.#services.changed.emit();
	}
}
