import {
	type Arrival,
	durationMs,
	type Framing,
	isAudible,
	isSpoilt,
	type LoRaSignal,
	sharesChannel,
	snrOf,
	stillRelevant,
	symbolMs,
	type Tuning,
} from "./lora-signal";
import type { Cancel, Scheduler } from "./scheduler";

export interface Demodulated {
	readonly bytes: readonly number[];
	readonly hasCrc: boolean;
	readonly corrupt: boolean;
	readonly rssi: number;
	readonly snr: number;
}

export interface Listening {
	readonly tuning: Tuning;
	/** Gives up if no preamble is found within this many ms, and stops after one packet. */
	readonly timeout?: number;
	onPacket(packet: Demodulated): void;
	onTimeout(): void;
}

/** The receiver must hear this many symbols of the preamble. */
const LOCK_SYMBOLS = 5;
/** The chips report no more, however strong the signal. */
const MAX_REPORTED_SNR = 10;

/** The half-duplex LoRa modem inside a radio chip. */
export class LoRaModem {
	readonly #scheduler: Scheduler;
	readonly #radiate: (signal: LoRaSignal) => void;
	#arrivals: Arrival[] = [];
	#cancel: Cancel | undefined;
	#sending: LoRaSignal | undefined;
	#listening: Listening | undefined;
	#searchingSince: number | undefined;
	#receiverOnSince = 0;
	#receiverOnMs = 0;

	constructor(scheduler: Scheduler, radiate: (signal: LoRaSignal) => void) {
		this.#scheduler = scheduler;
		this.#radiate = radiate;
	}

	/** How long the receiver has been on, in all. */
	get receiverOnMs(): number {
		return this.#receiverOnMs + (this.#listening ? this.#scheduler.now - this.#receiverOnSince : 0);
	}

	/** A signal reaches the antenna, now or later. */
	hear(arrival: Arrival): void {
		this.#arrivals = [...stillRelevant(this.#arrivals, this.#scheduler.now), arrival];
		if (this.#searchingSince !== undefined) this.#search(this.#searchingSince);
	}

	send(format: Tuning & Framing, power: number, bytes: number[], onSent: () => void): void {
		this.stop();
		const start = this.#scheduler.now;
		const signal = {
			...format,
			power,
			bytes,
			start,
			end: start + durationMs(format, bytes.length),
		};
		this.#sending = signal;
		this.#schedule(signal.end, () => {
			this.#sending = undefined;
			onSent();
		});
		this.#radiate(signal);
	}

	listen(listening: Listening): void {
		this.stop();
		this.#listening = listening;
		this.#receiverOnSince = this.#scheduler.now;
		this.#search(this.#scheduler.now);
	}

	stop(): void {
		this.#cancel?.();
		if (this.#sending) this.#sending.cutShort = true;
		this.#receiverOnMs = this.receiverOnMs;
		this.#sending = undefined;
		this.#listening = undefined;
		this.#searchingSince = undefined;
	}

	#search(since: number): void {
		const listening = this.#listening as Listening;
		const { tuning, timeout = Number.POSITIVE_INFINITY } = listening;
		const symbol = symbolMs(tuning);
		const lockTime = ({ signal }: Arrival): number =>
			Math.max(signal.start, since) + LOCK_SYMBOLS * symbol;
		const [first] = this.#arrivals
			.filter(({ signal }) => sharesChannel(tuning, signal) && signal.syncWord === tuning.syncWord)
			.filter(isAudible)
			.filter((arrival) => {
				const preambleEnd = arrival.signal.start + arrival.signal.preambleSymbols * symbol;
				return lockTime(arrival) <= Math.min(preambleEnd, since + timeout);
			})
			.sort((a, b) => lockTime(a) - lockTime(b) || b.rssi - a.rssi);

		this.#searchingSince = since;
		if (first) {
			this.#schedule(lockTime(first), () => this.#lock(first, listening));
		} else if (listening.timeout !== undefined) {
			this.#schedule(since + timeout, () => {
				this.stop();
				listening.onTimeout();
			});
		}
	}

	#lock(arrival: Arrival, listening: Listening): void {
		const { signal, rssi } = arrival;
		const { lowDataRate, implicitHeader } = listening.tuning;
		this.#searchingSince = undefined;
		this.#schedule(signal.end, () => {
			const misread =
				signal.lowDataRate !== lowDataRate || signal.implicitHeader !== implicitHeader;
			const corrupt = misread || isSpoilt(arrival, this.#arrivals);
			if (listening.timeout === undefined) this.#search(signal.end);
			else this.stop();
			listening.onPacket({
				bytes: corrupt ? signal.bytes.map((byte, i) => (byte ^ (0x5a + i)) & 0xff) : signal.bytes,
				hasCrc: signal.crc,
				corrupt,
				rssi,
				snr: Math.min(snrOf(arrival), MAX_REPORTED_SNR),
			});
		});
	}

	#schedule(time: number, action: () => void): void {
		this.#cancel?.();
		this.#cancel = this.#scheduler.at(time, action);
	}
}
