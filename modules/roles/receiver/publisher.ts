import { type Batch, decodeBatch } from "signalbox/meter/batch";
import { deviceId, stateTopic } from "signalbox/meter/discovery";
import type { History } from "signalbox/meter/history";
import { stateOf } from "signalbox/meter/readings";
import { counterBits } from "signalbox/meter/wide-columns";
import type { Using } from "signalbox/roles/role";
import { describeError } from "signalbox/system/errors";
import { StoredRecord } from "signalbox/system/store";
import { PatientAlarm } from "signalbox/system/turns";
import { meterPatience, type NodeDevices } from "./home";
import type { Roster } from "./roster";

export const PUBLISHER_USES = Object.freeze([
	"backlog",
	"faults",
	"log",
	"mqtt",
	"store",
	"time",
] as const);
type Services = Using<typeof PUBLISHER_USES>;

const FORMAT_VERSION = 1;
const MESSAGES_IN_A_TURN = 6;
const ACK_TIMEOUT_MS = 60_000;
const FAULT = "publishing";

/**
 * Publishes the history from where the broker last acknowledged it. Only a batch's last sample goes
 * at QoS 1: TCP keeps the order, so its acknowledgement covers the others.
 */
export class MeterPublisher {
	readonly #services: Services;
	readonly #history: History;
	readonly #record: StoredRecord<{ position: number }>;
	readonly #alarm: PatientAlarm;
	readonly #roster: Roster;
	readonly #devices: NodeDevices;
	#position: number;
	#sending: { id: number; batch: Batch; index: number; next: number } | undefined;
	/** The senders whose latest sample Home Assistant is still to get again, after its start. */
	#repeats: number[] = [];
	/** The step and the counters that each sender's entities were last announced for. */
	readonly #announced = new Map<number, number>();

	constructor(services: Services, history: History, roster: Roster, devices: NodeDevices) {
		const { backlog, mqtt, store } = services;
		this.#alarm = new PatientAlarm(backlog.turns, this.work, this);
		this.#services = services;
		this.#history = history;
		this.#roster = roster;
		this.#devices = devices;
		this.#record = new StoredRecord(store, "meter.mqtt", FORMAT_VERSION);
		// What was stored before there was a broker is not news.
		const stored = this.#record.readOr({ position: 0 }).position;
		this.#position =
			store.read("meter.mqtt") === undefined ? history.end : Math.min(stored, history.end);
		if (this.#position !== stored || this.#position === 0)
			this.#record.write({ position: this.#position });
		mqtt.connected.subscribe(this.startOver, this);
		mqtt.drained.subscribe(this.wake, this);
		mqtt.homeStarted.subscribe(this.repeatLatest, this);
		this.wake();
	}

	get isBehind(): boolean {
		return this.#position < this.#history.end;
	}

	wake(): void {
		if (!this.awaitsAck) this.#alarm.set(0);
	}

	close(): void {
		this.#alarm.cancel();
		this.#sending = undefined;
		const { connected, drained, homeStarted } = this.#services.mqtt;
		for (const signal of [connected, drained, homeStarted]) signal.unsubscribe(this);
		this.#services.faults.clear(FAULT);
	}

	private get awaitsAck(): boolean {
		return this.#sending !== undefined && this.#sending.index === this.#sending.batch.energy.length;
	}

	private startOver(): void {
		this.#sending = undefined;
		this.wake();
	}

	private repeatLatest(): void {
		this.#repeats = this.#roster.idsOf("meter");
		this.wake();
	}

	private work(): void {
		// No acknowledgement has come, so the batch goes again.
		if (this.awaitsAck) this.#sending = undefined;
		try {
			for (let count = 0; count < MESSAGES_IN_A_TURN; count++) {
				if (!this.#services.mqtt.isOnline || !this.publishNext()) return;
			}
			this.wake();
		} catch (error) {
			this.#services.faults.raise(FAULT, describeError(error));
		}
	}

	/** It waits until the history is published, since energy that falls would count as a new meter. */
	private repeatNext(): void {
		const { mqtt, time } = this.#services;
		const [id] = this.#repeats;
		const stored = this.#history.latest(id);
		const batch = stored && decodeBatch(stored.payload);
		const isFresh = batch && (time.now() ?? 0) / 1000 - batch.time < meterPatience(batch.step);
		if (isFresh && !mqtt.publish(stateTopic(id), JSON.stringify(stateOf(id, batch)))) return;
		this.#repeats.shift();
		this.wake();
	}

	/** Returns whether there is more that can be done now. */
	private publishNext(): boolean {
		const { mqtt, log } = this.#services;
		const sending = this.#sending;
		if (!sending) {
			if (this.#position < this.#history.start)
				log.warn("MQTT: readings left the history before the broker had them");
			const stored = this.#history.read(this.#position);
			if (stored)
				this.#sending = {
					id: stored.id,
					batch: decodeBatch(stored.payload) as Batch,
					index: 0,
					next: stored.next,
				};
			// Decoding has had this turn.
			if (stored) this.wake();
			else if (this.#repeats.length > 0) this.repeatNext();
			return false;
		}
		const { id, batch, index } = sending;
		const outline = (counterBits(batch) << 8) | batch.step;
		if (this.#announced.get(id) !== outline) {
			this.#announced.set(id, outline);
			this.#devices.changed.emit(deviceId(id));
		}
		const isLast = index === batch.energy.length - 1;
		const onAcknowledged = isLast ? () => this.advance(sending) : undefined;
		if (
			!mqtt.publish(
				stateTopic(id),
				JSON.stringify(stateOf(id, batch, index)),
				false,
				onAcknowledged,
			)
		)
			return false;
		sending.index++;
		if (isLast) this.#alarm.set(ACK_TIMEOUT_MS);
		return !isLast;
	}

	private advance(sent: { next: number }): void {
		if (sent !== this.#sending) return;
		this.#position = sent.next;
		this.#sending = undefined;
		this.wake();
		try {
			this.#record.write({ position: sent.next });
			this.#services.faults.clear(FAULT);
		} catch (error) {
			this.#services.faults.raise(
				FAULT,
				`a restart will publish readings again: ${describeError(error)}`,
			);
		}
	}
}
