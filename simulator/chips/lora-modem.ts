import {
	type Arrival,
	durationMs,
	type Framing,
	fskFormat,
	isAudible,
	isSpoilt,
	type LoRaSignal,
	noiseFloor,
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
	/** Hz by which the sender is above the receiver. */
	readonly offset: number;
}

export interface Listening {
	readonly tuning: Tuning;
	/** Gives up if no preamble is found within this many ms, and stops after one packet. */
	readonly timeout?: number;
	/** Milliseconds of listening and of sleep, in turn. */
	readonly doze?: { listen: number; sleep: number };
	onPacket(packet: Demodulated): void;
	onTimeout(): void;
}

/** The receiver must hear this many symbols of the preamble. */
const LOCK_SYMBOLS = 5;
const FSK_LOCK_BYTES = 2;
const ENDLESS_MS = 3_600_000;
/** The chips report no more, however strong the signal. */
const MAX_REPORTED_SNR = 10;

/** The half-duplex modem inside a radio chip. */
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
	#transmitterOnMs = 0;

	constructor(scheduler: Scheduler, radiate: (signal: LoRaSignal) => void) {
		this.#scheduler = scheduler;
		this.#radiate = radiate;
	}

	/** How long the receiver has been on, in all. */
	get receiverOnMs(): number {
		if (!this.#listening) return this.#receiverOnMs;
		const { listen, sleep } = this.#listening.doze ?? { listen: 1, sleep: 0 };
		return (
			this.#receiverOnMs +
			((this.#scheduler.now - this.#receiverOnSince) * listen) / (listen + sleep)
		);
	}

	get transmitterOnMs(): number {
		return this.#transmitterOnMs + (this.#sending ? this.#scheduler.now - this.#sending.start : 0);
	}

	/** Whether a packet is being taken in. */
	get locked(): boolean {
		return this.#listening !== undefined && this.#searchingSince === undefined;
	}

	/** dBm on the receiver's frequency now, of any kind of signal. */
	get rssi(): number {
		const { frequency = 0, bandwidth = 125e3 } = this.#listening?.tuning ?? {};
		const { now } = this.#scheduler;
		const present = this.#arrivals.filter(
			({ signal }) =>
				signal.start <= now &&
				now < signal.end &&
				Math.abs(signal.frequency - frequency) < bandwidth,
		);
		return Math.max(noiseFloor(bandwidth), ...present.map(({ rssi }) => rssi));
	}

	/** Waits for an oscillator, unless stopped. */
	after(ms: number, action: () => void): void {
		if (ms === 0) action();
		else this.#schedule(this.#scheduler.now + ms, action);
	}

	/** Channel activity detection. Unless it `seesPayload`, it finds preambles only. */
	detect(tuning: Tuning, ms: number, seesPayload: boolean, onDone: (busy: boolean) => void): void {
		this.stop();
		const start = this.#scheduler.now;
		const isSeen = (arrival: Arrival): boolean => {
			const { signal } = arrival;
			const end = seesPayload
				? signal.end
				: signal.start + signal.preambleSymbols * symbolMs(signal);
			return (
				sharesChannel(tuning, signal) &&
				isAudible(arrival) &&
				signal.start <= start &&
				start + ms <= end
			);
		};
		this.#receiverOnMs += ms;
		this.#schedule(start + ms, () => onDone(this.#arrivals.some(isSeen)));
	}

	sendCarrier(frequency: number, power: number): void {
		this.stop();
		const start = this.#scheduler.now;
		const format = fskFormat({ frequency, bitRate: 1, syncWord: 0, preambleBytes: 0, crc: false });
		this.#sending = { ...format, power, bytes: [], start, end: start + ENDLESS_MS };
		this.#radiate(this.#sending);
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
			this.#transmitterOnMs = this.transmitterOnMs;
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
		if (this.#sending?.bytes.length === 0) this.#sending.end = this.#scheduler.now;
		else if (this.#sending) this.#sending.cutShort = true;
		this.#transmitterOnMs = this.transmitterOnMs;
		this.#receiverOnMs = this.receiverOnMs;
		this.#sending = undefined;
		this.#listening = undefined;
		this.#searchingSince = undefined;
	}

	#search(since: number): void {
		const listening = this.#listening as Listening;
		const { tuning, timeout = Number.POSITIVE_INFINITY } = listening;
		const symbol = symbolMs(tuning);
		const { doze } = listening;
		const lockMs = (tuning.bitRate ? FSK_LOCK_BYTES : LOCK_SYMBOLS) * symbol;
		// A dozing receiver is taken to have just missed its chance.
		const missedMs = doze && (doze.listen < lockMs ? ENDLESS_MS : doze.sleep + doze.listen);
		const lockTime = ({ signal }: Arrival): number =>
			Math.max(signal.start, since) + lockMs + (missedMs ?? 0);
		const [first] = this.#arrivals
			.filter(({ signal }) => sharesChannel(tuning, signal) && signal.syncWord === tuning.syncWord)
			.filter((arrival) => isAudible(arrival) && !arrival.signal.longSync === !tuning.longSync)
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
				offset: signal.frequency - listening.tuning.frequency,
			});
		});
	}

	#schedule(time: number, action: () => void): void {
		this.#cancel?.();
		this.#cancel = this.#scheduler.at(time, action);
	}
}
