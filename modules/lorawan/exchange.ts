import type { Packet, Radio, RadioSettings } from "signalbox/radio/radio";
import { symbolTime, timeOnAir } from "signalbox/radio/time-on-air";
import { Alarm, type Clock } from "signalbox/system/clock";
import type { DataRate } from "./region";

export interface Tuning {
	readonly frequency: number;
	readonly rate: DataRate;
	/** What sets a beacon apart from any other downlink. */
	readonly framing?: Pick<RadioSettings, "preamble" | "implicitLength" | "invertIq">;
}

export interface ExchangePlan {
	readonly frame: Uint8Array;
	readonly uplink: Tuning;
	readonly power: number;
	/** From the end of the uplink. RX2 opens a second after RX1. */
	readonly rx1Delay: number;
	readonly windows: readonly [Tuning, Tuning];
	/** As in `LoRaWanOptions`. */
	readonly clockError?: number;
	/** Returns whether the packet was for us, which ends the exchange. */
	accept(packet: Packet, rate: DataRate, uplinkEnd: number): boolean;
	/** Puts the radio to sleep, or in class C to listening, until it is needed again. */
	rest(): void;
	/** Resting changes the radio's settings. */
	readonly retunes: boolean;
	onDone(): void;
}

export type ExchangePhase = "transmitting" | "receive-delay-1" | "rx1" | "receive-delay-2" | "rx2";

const PUBLIC_SYNC_WORD = 0x34;
const FSK_SYNC_WORD = 0xc194c1;
const PREAMBLE_SYMBOLS = 8;
const FSK_PREAMBLE_BYTES = 5;
export const RX2_AFTER_RX1 = 1000;
/** How late the event loop may run a timer. The window is opened at least this much early. */
export const LATENESS_MS = 42;
/** Before each window, an exchange tries how late its timers are: at this interval, for so long. */
const PROBE_MS = 80;
const PROBE_SPAN_MS = 800;
/** For as long as no try has been later than a tick or two, they are this far apart instead. */
const IDLE_PROBE_MS = 260;
const PUNCTUAL_MS = 2;
/** One try that is later than this shows a busy loop, whose next delay may be many times as long. */
const BUSY_AFTER_MS = 10;
/** So the window then opens this early. The radio can wait for 1,023 symbols, which is 261 ms at least. */
export const BUSY_LATENESS_MS = 240;
/** Tick rounding, the commands that start the radio, and the crystals' drift over the delay. */
export const TIMING_ERROR_MS = 5;
/** The most that is allowed for a clock's error, either way, which keeps a window within those 261 ms. */
const MAX_DRIFT_MS = 100;
/** The receiver needs this much of the preamble. */
export const LOCK_SYMBOLS = 6;

export function radioSettings(
	{ frequency, rate, framing }: Tuning,
	uplink: boolean,
): Omit<RadioSettings, "power" | "currentLimit"> {
	const fsk = rate.spreadingFactor === 0;
	return {
		modem: fsk ? "fsk" : "lora",
		frequency,
		spreadingFactor: fsk ? 7 : rate.spreadingFactor,
		bandwidth: rate.bandwidth,
		codingRate: 5,
		preamble: fsk ? FSK_PREAMBLE_BYTES : PREAMBLE_SYMBOLS,
		implicitLength: 0,
		syncWord: PUBLIC_SYNC_WORD,
		crc: uplink || fsk,
		crcOptional: false,
		invertIq: !uplink,
		bitRate: 50_000,
		deviation: 25_000,
		fskSyncWord: FSK_SYNC_WORD,
		...framing,
	};
}

export function uplinkAirtime(rate: DataRate, frameLength: number): number {
	return timeOnAir(radioSettings({ frequency: 0, rate }, true), frameLength);
}

/** One class A exchange: an uplink and its two receive windows. */
export class Exchange {
	phase: ExchangePhase = "transmitting";
	readonly #radio: Radio;
	readonly #clock: Clock;
	readonly #plan: ExchangePlan;
	readonly #alarm = new Alarm(this.onAlarm, this);
	readonly #startedAt: number;
	#window = 0;
	#uplinkEnd = 0;
	#lateness = LATENESS_MS;
	#timingError = TIMING_ERROR_MS;
	#probeMs = IDLE_PROBE_MS;
	#alarmAt = 0;
	/** The last moment at which the receiver can start and still hear the frame. */
	#openBy = 0;

	constructor(radio: Radio, clock: Clock, plan: ExchangePlan) {
		this.#radio = radio;
		this.#clock = clock;
		this.#plan = plan;
		this.#startedAt = clock.now();
		radio.configure(Object.assign(radioSettings(plan.uplink, true), { power: plan.power }));
		radio.send(plan.frame, (late) => {
			this.#uplinkEnd = clock.now() - late;
			this.phase = "receive-delay-1";
			this.awaitWindow();
		});
	}

	/** Stops without touching the radio. */
	abandon(): void {
		this.#alarm.cancel();
	}

	/** Until the gateway starts sending, if it uses the current window, less the radio's start-up. */
	private get timeToFrame(): number {
		const start = this.#uplinkEnd + this.#plan.rx1Delay + this.#window * RX2_AFTER_RX1;
		return start - this.#radio.traits.startUpTime - this.#clock.now();
	}

	/** An FSK preamble is over within the timing error, so it counts as none. */
	private get symbol(): number {
		const { rate } = this.#plan.windows[this.#window];
		return rate.spreadingFactor === 0 ? 0 : symbolTime(rate);
	}

	private awaitWindow(): void {
		// The radio is set up ahead, which leaves little to do when the time comes.
		this.tune();
		this.#plan.rest();
		const { clockError = 0 } = this.#plan;
		const spare = (PREAMBLE_SYMBOLS - LOCK_SYMBOLS) * this.symbol;
		const now = this.#clock.now();
		const frameAt = now + this.timeToFrame;
		const drift = Math.min(clockError * (frameAt - this.#startedAt), MAX_DRIFT_MS);
		this.#timingError = TIMING_ERROR_MS + drift;
		this.#openBy = frameAt + spare - this.#timingError;
		if (clockError > 0) {
			// Each try of the timers would wake the processor.
			this.#alarm.set(this.#openBy - LATENESS_MS - now);
			return;
		}
		this.#alarmAt = Math.max(now + PROBE_MS, this.#openBy - PROBE_SPAN_MS);
		this.#alarmAt = Math.min(this.#alarmAt, Math.max(now, this.#openBy - this.#lateness));
		this.#alarm.set(this.#alarmAt - now);
	}

	private onAlarm(): void {
		if (this.#plan.clockError) {
			this.listen();
			return;
		}
		const now = this.#clock.now();
		const late = now - this.#alarmAt;
		if (late > PUNCTUAL_MS) this.#probeMs = PROBE_MS;
		if (late > BUSY_AFTER_MS) this.#lateness = BUSY_LATENESS_MS;
		const timeToOpen = this.#openBy - this.#lateness - now;
		if (timeToOpen <= 0) {
			this.listen();
			return;
		}
		const delay = Math.min(timeToOpen, this.#probeMs);
		this.#alarmAt = now + delay;
		this.#alarm.set(delay);
	}

	private tune(): void {
		this.#radio.configure(radioSettings(this.#plan.windows[this.#window], false));
	}

	private listen(): void {
		this.phase = this.phase === "receive-delay-1" ? "rx1" : "rx2";
		const lockTime = LOCK_SYMBOLS * this.symbol;
		if (this.timeToFrame < -lockTime) {
			this.closeWindow(false);
			return;
		}
		if (this.#plan.retunes) this.tune();
		const timeout = Math.max(1, this.timeToFrame + this.#timingError + lockTime);
		const { rate } = this.#plan.windows[this.#window];
		this.#radio.receiveOnce(Math.max(timeout, lockTime), (reception) =>
			this.closeWindow(
				reception.outcome === "packet" &&
					this.#plan.accept(reception.packet, rate, this.#uplinkEnd),
			),
		);
	}

	private closeWindow(accepted: boolean): void {
		if (accepted || this.phase === "rx2") {
			this.#plan.onDone();
			return;
		}
		this.phase = "receive-delay-2";
		this.#window = 1;
		this.awaitWindow();
	}
}
