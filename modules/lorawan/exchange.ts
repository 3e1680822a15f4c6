import type { Packet, Radio, RadioSettings } from "signalbox/radio/radio";
import { symbolTime, timeOnAir } from "signalbox/radio/time-on-air";
import { Alarm, type Clock } from "signalbox/system/clock";
import type { DataRate } from "./region";

export interface Tuning {
	readonly frequency: number;
	readonly rate: DataRate;
}

export interface ExchangePlan {
	readonly frame: Uint8Array;
	readonly uplink: Tuning;
	readonly power: number;
	/** From the end of the uplink. RX2 opens a second after RX1. */
	readonly rx1Delay: number;
	readonly windows: readonly [Tuning, Tuning];
	/** Returns whether the packet was for us, which ends the exchange. */
	accept(packet: Packet): boolean;
	onDone(): void;
}

const PUBLIC_SYNC_WORD = 0x34;
const PREAMBLE_SYMBOLS = 8;
const RX2_AFTER_RX1 = 1000;
/** How late the event loop may run a timer. The window is opened this much early. */
const LATENESS_MS = 45;
/** Tick rounding, the time to start the radio, and the crystals' drift over the delay. */
const TIMING_ERROR_MS = 5;
/** The receiver needs this much of the preamble. */
const LOCK_SYMBOLS = 6;

function radioSettings({ frequency, rate }: Tuning, uplink: boolean): Omit<RadioSettings, "power"> {
	return {
		frequency,
		spreadingFactor: rate.spreadingFactor,
		bandwidth: rate.bandwidth,
		codingRate: 5,
		preamble: PREAMBLE_SYMBOLS,
		implicitLength: 0,
		syncWord: PUBLIC_SYNC_WORD,
		crc: uplink,
		invertIq: !uplink,
	};
}

export function uplinkAirtime(rate: DataRate, frameLength: number): number {
	return timeOnAir(radioSettings({ frequency: 0, rate }, true), frameLength);
}

/** One class A exchange: an uplink and its two receive windows. */
export class Exchange {
	readonly #radio: Radio;
	readonly #clock: Clock;
	readonly #plan: ExchangePlan;
	readonly #alarm = new Alarm(() => this.#listen());
	#window = 0;
	/** When the gateway starts sending, if it uses the current window. */
	#windowTime: number;

	constructor(radio: Radio, clock: Clock, plan: ExchangePlan) {
		this.#radio = radio;
		this.#clock = clock;
		this.#plan = plan;
		const airtime = uplinkAirtime(plan.uplink.rate, plan.frame.length);
		radio.configure({ ...radioSettings(plan.uplink, true), power: plan.power });
		radio.send(plan.frame, () => this.#prepareWindow());
		// The interrupt carries no time and may be served late, so the end is computed.
		this.#windowTime = clock.now() + airtime + plan.rx1Delay;
	}

	/** Stops without touching the radio. */
	abandon(): void {
		this.#alarm.cancel();
	}

	#prepareWindow(): void {
		const tuning = this.#plan.windows[this.#window];
		const spare = (PREAMBLE_SYMBOLS - LOCK_SYMBOLS) * symbolTime(tuning.rate);
		const latestStart = this.#windowTime + spare - TIMING_ERROR_MS;
		this.#radio.configure(radioSettings(tuning, false));
		this.#radio.sleep();
		this.#alarm.set(latestStart - LATENESS_MS - this.#clock.now());
	}

	#listen(): void {
		const lockTime = LOCK_SYMBOLS * symbolTime(this.#plan.windows[this.#window].rate);
		const timeToFrame = this.#windowTime - this.#clock.now();
		if (timeToFrame < -lockTime) {
			this.#closeWindow(false);
			return;
		}
		this.#radio.receiveOnce(Math.max(0, timeToFrame + TIMING_ERROR_MS) + lockTime, (reception) =>
			this.#closeWindow(reception.outcome === "packet" && this.#plan.accept(reception.packet)),
		);
	}

	#closeWindow(accepted: boolean): void {
		if (accepted || this.#window === 1) {
			this.#radio.sleep();
			this.#plan.onDone();
			return;
		}
		this.#window = 1;
		this.#windowTime += RX2_AFTER_RX1;
		this.#prepareWindow();
	}
}
