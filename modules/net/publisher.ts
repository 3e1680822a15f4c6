import type { Backlog } from "signalbox/system/backlog";
import { describeError } from "signalbox/system/errors";
import type { Faults } from "signalbox/system/faults";
import { PatientAlarm } from "signalbox/system/turns";
import type { Mqtt } from "./mqtt";

export interface Publication {
	readonly topic: string;
	readonly text: string;
	readonly retain?: boolean;
	/** What follows waits until the broker has acknowledged this one. */
	readonly confirmed?: boolean;
}

/** An undefined item only ends the turn. */
export type Publications = Iterator<Publication | undefined>;

const RETRY_MS = 60_000;
const FAULT = "publishing";

/**
 * Keeps the broker up to date on some subjects, with one message a turn and as the connection has
 * room. After a new connection, and when Home Assistant starts, every subject is published again.
 */
export abstract class Publisher<Subject> {
	protected readonly mqtt: Mqtt;
	readonly #faults: Faults;
	readonly #alarm: PatientAlarm;
	/** Each is there once, so there are no more than there are subjects. Undefined stands for all. */
	#waiting: Subject[] | undefined;
	#running: Publications | undefined;
	#held: Publication | undefined;
	#awaitsAck = false;
	#hasFailed = false;

	constructor({ mqtt, faults, backlog }: { mqtt: Mqtt; faults: Faults; backlog: Backlog }) {
		this.mqtt = mqtt;
		this.#faults = faults;
		this.#alarm = new PatientAlarm(backlog.turns, this.work, this);
		mqtt.connected.subscribe(this.startOver, this);
		mqtt.homeStarted.subscribe(this.publishAll, this);
		mqtt.drained.subscribe(this.wake, this);
		this.wake();
	}

	/** The broker has everything. */
	get isUpToDate(): boolean {
		return this.#waiting?.length === 0 && !this.#running;
	}

	publish(subject: Subject): void {
		if (!this.#waiting?.includes(subject)) this.#waiting?.push(subject);
		this.wake();
	}

	publishAll(): void {
		this.#waiting = undefined;
		this.wake();
	}

	close(): void {
		const { connected, homeStarted, drained } = this.mqtt;
		for (const signal of [connected, homeStarted, drained]) signal.unsubscribe(this);
		this.#alarm.cancel();
		this.#running = undefined;
		if (this.#hasFailed) this.#faults.clear(FAULT);
	}

	protected abstract subjects(): Subject[];

	/** It may be dropped at any `yield`, and is then asked for again. */
	abstract publicationsOf(subject: Subject): Publications;

	/** Called whenever the last waiting subject has been published. */
	protected onUpToDate(): void {}

	private startOver(): void {
		this.#running = this.#held = undefined;
		this.#awaitsAck = false;
		this.publishAll();
	}

	private wake(): void {
		if (this.mqtt.isOnline && !this.#awaitsAck && !this.isUpToDate) this.#alarm.set(0);
	}

	private work(): void {
		try {
			this.#held ??= this.next();
		} catch (error) {
			this.#hasFailed = true;
			this.#faults.raise(FAULT, describeError(error));
			this.#running = this.#waiting = undefined;
			this.#alarm.set(RETRY_MS);
			return;
		}
		if (this.#held && !this.handOver(this.#held)) return;
		this.#held = undefined;
		this.wake();
		if (!this.isUpToDate) return;
		if (this.#hasFailed) this.#faults.clear(FAULT);
		this.#hasFailed = false;
		this.onUpToDate();
	}

	private next(): Publication | undefined {
		this.#waiting ??= this.subjects();
		if (!this.#running && this.#waiting.length > 0)
			this.#running = this.publicationsOf(this.#waiting.shift() as Subject);
		const step = this.#running?.next();
		if (step?.done) this.#running = undefined;
		return step?.value;
	}

	private handOver({ topic, text, retain, confirmed = false }: Publication): boolean {
		const running = this.#running;
		const onAcknowledged = (): void => {
			if (running !== this.#running) return;
			this.#awaitsAck = false;
			// At once, so that a power cut has the least time to make it go twice.
			this.work();
		};
		const isSent = this.mqtt.publish(topic, text, retain, confirmed ? onAcknowledged : undefined);
		this.#awaitsAck = isSent && confirmed;
		return isSent;
	}
}
