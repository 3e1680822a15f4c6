import { type Batch, decodeBatch } from "signalbox/meter/batch";
import { discoveryConfig, discoveryTopic, SENSORS, stateTopic } from "signalbox/meter/discovery";
import type { History } from "signalbox/meter/history";
import { findPairing, parsePairings } from "signalbox/meter/pairing";
import { stateOf } from "signalbox/meter/readings";
import { MQTT_SETTINGS } from "signalbox/net/mqtt-settings";
import type { Using } from "signalbox/roles/role";
import { Alarm } from "signalbox/system/clock";
import { describeError } from "signalbox/system/errors";
import { StoredRecord } from "signalbox/system/store";
import { PAIRING_SETTINGS } from "./settings";

export const PUBLISHER_USES = Object.freeze([
	"faults",
	"log",
	"mqtt",
	"settings",
	"store",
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
	readonly #alarm = new Alarm(this.work, this);
	readonly #unsubscribe: (() => void)[];
	#position: number;
	#sending: { id: number; batch: Batch; index: number; next: number } | undefined;
	/** Senders whose sensors are still to be announced or withdrawn, and how far the first has got. */
	#announce: number[] = [];
	#announced = 0;
	#paired: number[] = [];

	constructor(services: Services, history: History) {
		const { mqtt, store, settings } = services;
		this.#services = services;
		this.#history = history;
		this.#record = new StoredRecord(store, "meter.mqtt", FORMAT_VERSION);
		// What was stored before there was a broker is not news.
		const stored = this.#record.readOr({ position: 0 }).position;
		this.#position =
			store.read("meter.mqtt") === undefined ? history.end : Math.min(stored, history.end);
		if (this.#position !== stored || this.#position === 0)
			this.#record.write({ position: this.#position });
		const startOver = (): void => {
			this.#sending = undefined;
			this.announceAll();
		};
		this.#unsubscribe = [
			mqtt.connected.subscribe(startOver),
			mqtt.drained.subscribe(this.wake, this),
			settings.watch(PAIRING_SETTINGS, () => this.announceAll()),
		];
		this.announceAll();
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
		for (const unsubscribe of this.#unsubscribe) unsubscribe();
		this.#services.faults.clear(FAULT);
	}

	private get awaitsAck(): boolean {
		return this.#sending !== undefined && this.#sending.index === this.#sending.batch.energy.length;
	}

	private get pairings(): string {
		return this.#services.settings.get(PAIRING_SETTINGS, "meter.senders");
	}

	private announceAll(): void {
		const paired = parsePairings(this.pairings).map(({ id }) => id);
		const isWanted = this.#services.settings.get(MQTT_SETTINGS, "mqtt.discovery");
		this.#announce = isWanted
			? [...new Set([...paired, ...this.#paired, ...this.#announce])].slice(0, 32)
			: [];
		this.#announced = 0;
		this.#paired = paired;
		this.wake();
	}

	private work(): void {
		// No acknowledgement has come, so the batch goes again.
		if (this.awaitsAck) this.#sending = undefined;
		try {
			for (let count = 0; count < MESSAGES_IN_A_TURN; count++) {
				if (
					!this.#services.mqtt.isOnline ||
					!(this.#announce.length > 0 ? this.announceNext() : this.publishNext())
				)
					return;
			}
			this.wake();
		} catch (error) {
			this.#services.faults.raise(FAULT, describeError(error));
		}
	}

	/** These two return whether there is more that can be done now. */
	private announceNext(): boolean {
		const { mqtt } = this.#services;
		const [id] = this.#announce;
		const sensor = SENSORS[this.#announced];
		const pairing = findPairing(this.pairings, id);
		const config = pairing
			? discoveryConfig(id, pairing.name, sensor, `${mqtt.base}/availability`)
			: "";
		if (!mqtt.publish(discoveryTopic(id, sensor), config, true)) return false;
		this.#announced = (this.#announced + 1) % SENSORS.length;
		if (this.#announced === 0) this.#announce.shift();
		return true;
	}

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
			return false;
		}
		const { id, batch, index } = sending;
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
