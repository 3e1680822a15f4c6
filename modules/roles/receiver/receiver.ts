import type { CardLog } from "signalbox/card/card-log";
import type { MeterSummary } from "signalbox/links/meter/rows";
import type { PeerTuning } from "signalbox/links/peer-link";
import type { Batch } from "signalbox/meter/batch";
import { formatId } from "signalbox/meter/frames";
import { History } from "signalbox/meter/history";
import { livePowerOf } from "signalbox/meter/live-power";
import { Receiver } from "signalbox/meter/receiver";
import { addToTotals, limitOpenDays } from "signalbox/meter/totals";
import { MQTT_SETTINGS } from "signalbox/net/mqtt-settings";
import type { RunningRole, Using } from "signalbox/roles/role";
import { describeError } from "signalbox/system/errors";
import type { TimeZone } from "signalbox/system/time-zone";
import type { Page } from "signalbox/ui/page";
import { type Route, routeTable } from "signalbox/web/http";
import { meterLog, reportLog } from "./card-logs";
import { NodeDevices } from "./home";
import { LivePublisher } from "./live-publisher";
import { METER_ROUTES } from "./meter-routes";
import { NODE_ROUTES } from "./node-routes";
import { NODES_USES, Nodes } from "./nodes";
import { receiverPage, type SensorSummary } from "./page";
import { MeterPublisher, PUBLISHER_USES } from "./publisher";
import { type PairedNode, Roster } from "./roster";
import { NODE_SETTINGS, PAIRING_SETTINGS } from "./settings";
import { meterSummary, sensorSummary } from "./summaries";

export const RECEIVER_USES = Object.freeze([
	...new Set([...PUBLISHER_USES, ...NODES_USES, "airtime", "identity"] as const),
]);
type Services = Using<typeof RECEIVER_USES>;

const FAULT = "meter";
const TOTALS_FAULT = "totals";
const ROUTES = Object.freeze<Route<ReceiverRole>[]>([...METER_ROUTES, ...NODE_ROUTES]);

/** Takes what paired meters and sensors send, keeps it, and hands it to the broker. */
export class ReceiverRole implements RunningRole {
	readonly pages: readonly Page[];
	readonly routes = routeTable(ROUTES, this);
	readonly history = new History();
	readonly roster: Roster;
	readonly nodes: Nodes;
	readonly home: NodeDevices;
	readonly #services: Services;
	readonly #receiver: Receiver;
	#publisher: MeterPublisher | undefined;
	/** Made when a meter is paired, so that a receiver of sensors does not pay for it. */
	#live: LivePublisher | undefined;

	constructor(services: Services, tuning: PeerTuning, pageTitle: string) {
		const { settings, clock, time, airtime, faults } = services;
		this.#services = services;
		this.pages = [
			receiverPage(
				() => this.roster.ids.length,
				(index) => this.summary(index),
				() => clock.now(),
				() => this.nodes.pairing?.candidate?.code,
				pageTitle,
			),
		];
		this.roster = new Roster(settings);
		this.home = new NodeDevices(services, this.roster, this.history);
		this.followBroker();
		this.followMeters();
		this.#receiver = new Receiver({
			...tuning,
			airtime,
			clock,
			backlog: services.backlog,
			history: this.history,
			keyOf: (id) => this.roster.findOf("meter", id)?.key,
			now: () => time.now() ?? 0,
			onStored: (id, batch) => this.onStored(id, batch),
			onLive: (id, power) => this.#live?.offer(id, power),
			onOther: (packet) => this.nodes.receive(packet),
			onError: (message) => faults.raise(FAULT, message),
		});
		this.nodes = new Nodes(services, this.roster, this.home, this.#receiver);
		settings.changed.subscribe(this.onSettings, this);
	}

	get zone(): TimeZone {
		return this.#services.time.zone;
	}

	status(): object {
		const { counts, strangers } = this.#receiver;
		const { pairing, revision } = this.nodes;
		const candidate = pairing?.candidate;
		const waiting = candidate && {
			id: formatId(candidate.id),
			kind: candidate.kind,
			code: candidate.code,
			replaces: this.roster.find(candidate.id)?.name ?? null,
		};
		return {
			receiver: {
				...counts,
				strangers: strangers.map(formatId),
				publishingBehind: this.#publisher?.isBehind ?? false,
				revision,
				pairing: { open: pairing?.isOpen ?? false, waiting: waiting ?? null },
			},
		};
	}

	diagnosis(): string | undefined {
		const [stranger] = this.#receiver.strangers;
		if (stranger !== undefined) {
			const isPaired = this.roster.find(stranger) !== undefined;
			return `Sender ${formatId(stranger)} is heard, ${isPaired ? "with another key than it was paired with" : "and is not paired"}.`;
		}
		return this.#services.time.now() === undefined && this.roster.idsOf("meter").length > 0
			? "The time is not known, so senders without a DS3231 cannot record."
			: undefined;
	}

	cardLogs(): CardLog[] {
		return [meterLog(this.history, this.zone), reportLog(this.zone)];
	}

	close(): void {
		this.#services.settings.changed.unsubscribe(this);
		this.#receiver.close();
		this.#publisher?.close();
		this.#live?.close();
		this.nodes.close();
		this.#services.faults.clear(FAULT);
		this.#services.faults.clear(TOTALS_FAULT);
	}

	private onStored(id: number, batch: Batch): void {
		const { faults, changed, backlog } = this.#services;
		faults.clear(FAULT);
		// For a sender without live frames, this is the newest that there is.
		this.#live?.offer(id, livePowerOf(batch), batch.step);
		this.#publisher?.wake();
		backlog.add(() => this.changeTotals(() => addToTotals(id, batch, this.zone)));
		changed.emit();
	}

	private changeTotals(change: () => void): void {
		const { faults } = this.#services;
		try {
			change();
			faults.clear(TOTALS_FAULT);
		} catch (error) {
			faults.raise(TOTALS_FAULT, `the meters' totals are not being kept: ${describeError(error)}`);
		}
	}

	private followMeters(): void {
		const ids = this.roster.idsOf("meter");
		if (ids.length > 0) this.#live ??= new LivePublisher(this.#services);
		this.#live?.keepOnly(ids);
	}

	private followBroker(): void {
		const services = this.#services;
		const { settings, store } = services;
		this.#publisher?.close();
		this.#publisher = undefined;
		if (settings.get(MQTT_SETTINGS, "mqtt.host") !== "")
			this.#publisher = new MeterPublisher(services, this.history, this.roster, this.home);
		else if (store.read("meter.mqtt") !== undefined) store.delete("meter.mqtt");
	}

	private onSettings(paths: readonly string[]): void {
		if (paths.includes("mqtt.host")) {
			this.nodes.followBroker();
			try {
				this.followBroker();
			} catch (error) {
				this.#services.faults.raise(FAULT, `nothing is published: ${describeError(error)}`);
			}
		}
		if (!paths.some((path) => path in NODE_SETTINGS.fields || path in PAIRING_SETTINGS.fields))
			return;
		const { ids } = this.roster;
		this.#receiver.strangers = this.#receiver.strangers.filter((id) => !ids.includes(id));
		this.followMeters();
		if (paths.includes("meter.senders") && this.#live)
			this.changeTotals(() => limitOpenDays(this.roster.idsOf("meter")));
		this.nodes.onRosterChanged();
		this.home.changed.emit(undefined);
	}

	private summary(index: number): MeterSummary | SensorSummary {
		const node = this.roster.find(this.roster.ids[index]) as PairedNode;
		if (node.kind === "sensor") return sensorSummary(node);
		return meterSummary(node, this.history, this.#services.time.now());
	}
}
