import type { Air, Station } from "../air/air";
import {
	type Arrival,
	durationMs,
	type Framing,
	fskFormat,
	isAudible,
	isSpoilt,
	type LoRaSignal,
	stillRelevant,
	symbolMs,
	type Tuning,
} from "../chips/lora-signal";
import type { Scheduler } from "../chips/scheduler";

export interface Slot {
	readonly start: number;
	readonly frequency: number;
	/** 0 for FSK. */
	readonly sf: number;
	readonly bandwidth: number;
}

const PUBLIC_SYNC_WORD = 0x34;
const FSK = { bitRate: 50_000, syncWord: 0xc194c1, preambleBytes: 5, crc: true };
const POWER_DBM = 14;

/** A half-duplex LoRaWAN gateway that hears every frequency and spreading factor at once. */
export class Gateway implements Station {
	readonly id = "gateway";
	onUplink: (arrival: Arrival) => void = () => {};
	readonly #air: Air;
	readonly #scheduler: Scheduler;
	#arrivals: Arrival[] = [];
	#sent: LoRaSignal[] = [];

	constructor(air: Air, scheduler: Scheduler) {
		this.#air = air;
		this.#scheduler = scheduler;
		air.join(this);
	}

	get now(): number {
		return this.#scheduler.now;
	}

	hear(arrival: Arrival): void {
		const { signal } = arrival;
		this.#arrivals = [...stillRelevant(this.#arrivals, this.#scheduler.now), arrival];
		const isUplink =
			signal.syncWord === (signal.bitRate ? FSK.syncWord : PUBLIC_SYNC_WORD) &&
			signal.crc &&
			!signal.invertedIq &&
			!signal.implicitHeader &&
			signal.lowDataRate === symbolMs(signal) > 16;
		if (!isUplink || !isAudible(arrival)) return;
		this.#scheduler.at(signal.end, () => {
			if (!isSpoilt(arrival, this.#arrivals) && !this.#isSending(signal)) this.onUplink(arrival);
		});
	}

	later(time: number, action: () => void): void {
		this.#scheduler.at(time, action);
	}

	/** Returns false if the gateway is busy in that slot. A beacon has its own `framing`. */
	send(slot: Slot, bytes: Uint8Array, framing: Partial<Tuning & Framing> = {}): boolean {
		const lora = {
			...slot,
			syncWord: PUBLIC_SYNC_WORD,
			invertedIq: true,
			lowDataRate: symbolMs(slot) > 16,
			implicitHeader: false,
			preambleSymbols: 8,
			parityBits: 1,
			crc: false,
			...framing,
		};
		const format = slot.sf
			? lora
			: { ...slot, ...fskFormat({ ...FSK, frequency: slot.frequency }) };
		const end = slot.start + durationMs(format, bytes.length);
		const signal = { ...format, end, power: POWER_DBM, bytes: [...bytes] };
		if (this.#isSending(signal)) return false;
		const longestUplink = 10_000;
		this.#sent = [
			...this.#sent.filter((old) => old.end > this.#scheduler.now - longestUplink),
			signal,
		];
		this.#air.transmit(this.id, signal);
		return true;
	}

	#isSending({ start, end }: LoRaSignal): boolean {
		return this.#sent.some((sent) => sent.start < end && sent.end > start);
	}
}
