import type { LoRaWanDevice } from "signalbox/lorawan/device";
import { LoRaWanError } from "signalbox/lorawan/errors";
import type { UplinkResult } from "signalbox/lorawan/options";
import { Alarm, type Clock } from "signalbox/system/clock";
import type { Answer } from "./commands";

export interface SendingOptions {
	/** Milliseconds to wait first. */
	readonly delay?: number;
	readonly confirmed?: boolean;
	/** How often a confirmed uplink is sent again, each time after `delay`, if it is not acknowledged. */
	readonly retries?: number;
	/** It is asked when the time has come. */
	isWanted?(): boolean;
}

interface Item extends SendingOptions {
	readonly port: number;
	readonly answers: readonly Answer[];
	readonly dueAt: number;
}

const MAX_WAITING = 8;
const JOIN_WAIT_MS = 10_000;

/** The packages' uplinks, which go out as soon as the device and the duty cycle allow. */
export class Outbox {
	readonly #device: LoRaWanDevice;
	readonly #clock: Clock;
	readonly #onError: (error: LoRaWanError) => void;
	readonly #alarm = new Alarm(this.sendNext, this);
	/** The earliest first. */
	readonly #items: Item[] = [];

	constructor(device: LoRaWanDevice, clock: Clock, onError: (error: LoRaWanError) => void) {
		this.#device = device;
		this.#clock = clock;
		this.#onError = onError;
	}

	get isEmpty(): boolean {
		return this.#items.length === 0;
	}

	/** The longest payload that would go out now. */
	get room(): number {
		return this.#device.joined ? this.#device.maxPayload : 0;
	}

	/** The answers go out as one uplink. */
	add(port: number, answers: readonly Answer[], options: SendingOptions = {}): void {
		if (answers.length === 0) return;
		if (this.#items.length === MAX_WAITING) {
			this.#onError(new LoRaWanError("busy", `${MAX_WAITING} answers are waiting already`));
			return;
		}
		const dueAt = this.#clock.now() + (options.delay ?? 0);
		const later = this.#items.filter((item) => item.dueAt > dueAt).length;
		this.#items.splice(this.#items.length - later, 0, { ...options, port, answers, dueAt });
		this.#alarm.set(0);
	}

	close(): void {
		this.#alarm.cancel();
	}

	private sendNext(): void {
		const device = this.#device;
		const item: Item | undefined = this.#items[0];
		if (!item) return;
		const { port, answers, confirmed, dueAt, retries = 0 } = item;
		const payload = Uint8Array.from(join(answers, 0));
		const untilFree = device.joined ? device.waitFor(payload.length) : JOIN_WAIT_MS;
		const wait = Math.max(dueAt - this.#clock.now(), untilFree);
		// A frame that no channel will ever take is refused below.
		if (wait > 0 && wait < Number.POSITIVE_INFINITY) {
			this.#alarm.set(wait);
			return;
		}
		this.#items.shift();
		this.#alarm.set(0);
		if (item.isWanted?.() === false) return;
		const stamp = answers.some((answer) => typeof answer === "function")
			? (bytes: Uint8Array, airtime: number): void => bytes.set(join(answers, airtime))
			: undefined;
		const onDone = (result: UplinkResult): void => {
			if (result.outcome === "failed") this.#onError(result.error);
			else if (result.outcome === "unacknowledged" && retries > 0)
				this.add(port, answers, { ...item, retries: retries - 1 });
		};
		try {
			device.send(port, payload, { confirmed, stamp, onDone });
		} catch (error) {
			if (!(error instanceof LoRaWanError)) throw error;
			this.#onError(error);
		}
	}
}

function join(answers: readonly Answer[], airtime: number): number[] {
	return answers.flatMap((answer) => (typeof answer === "function" ? answer(airtime) : answer));
}
