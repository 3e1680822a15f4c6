import type { Band } from "signalbox/radio/airtime";
import type { Packet } from "signalbox/radio/radio";
import { Alarm } from "signalbox/system/clock";
import { randomFraction, randomItem } from "signalbox/system/entropy";
import { rx1Frequency, uplinkFrequency, usableChannels } from "./channels";
import { LoRaWanError } from "./errors";
import {
	Exchange,
	type ExchangePhase,
	RX2_AFTER_RX1,
	radioSettings,
	type Tuning,
	uplinkAirtime,
} from "./exchange";
import type { LoRaWanOptions } from "./options";
import { allowedPower, bandOf, type DataRate, rx1DataRate } from "./region";
import type { LinkParameters } from "./session";
import { storing } from "./session-store";

export interface Transmission {
	readonly link: LinkParameters;
	readonly length: number;
	/** Milliseconds to wait first. */
	readonly delay?: number;
	/** Called at the last moment. It may throw a LoRaWanError. */
	build(channel: number): Uint8Array;
	accept(packet: Packet, rate: DataRate, uplinkEnd: number): boolean;
	onDone(error?: LoRaWanError): void;
}

export type Phase = "idle" | "waiting-to-send" | ExchangePhase;

/** What a device of class B or C does between its uplinks. */
export interface Listener {
	/** Where it listens whenever the radio has nothing else to do. */
	tuning(): Tuning | undefined;
	accept(packet: Packet, rate: DataRate): void;
	/** From `plan` until `pause`, it may take the radio for windows of its own. */
	plan?(): void;
	pause?(): void;
	/** Milliseconds that an exchange of this duration should wait, to spare such a window. */
	holdFor?(duration: number): number;
}

/** ARIB STD-T108 and the Korean rules both ask for 5 ms of quiet. */
const LISTEN_SAMPLES = 6;
const MAX_TAKEN_CHANNELS = 16;
const TAKEN_RETRY_MS = 400;
/** RX2 has closed by then, unless a frame comes in it. */
const RX2_ALLOWANCE_MS = 500;
const LONGEST_HOLD_MS = 15_000;
/** Stands for a transmission while the radio is lent out. */
const LENT = Object.freeze({}) as Transmission;

/** Gets one frame at a time on the air within the region's rules, and opens its windows. */
export class Transmitter {
	/** The time before which the network's own duty cycle forbids sending. */
	silentUntil = 0;
	/** Undefined in class A. */
	listener: Listener | undefined;
	readonly #options: LoRaWanOptions;
	readonly #alarm = new Alarm(() => this.#step());
	#step: () => void = () => {};
	#transmission: Transmission | undefined;
	#exchange: Exchange | undefined;
	#takenChannels = 0;
	#isSensing = false;
	/** The last airtime that was worked out. It is asked for several times for each uplink. */
	#timed: { readonly dataRate: number; readonly length: number; readonly ms: number } | undefined;

	constructor(options: LoRaWanOptions, listener?: Listener) {
		this.#options = options;
		this.listener = listener;
	}

	get busy(): boolean {
		return this.#transmission !== undefined;
	}

	get phase(): Phase {
		return this.#exchange?.phase ?? (this.#transmission ? "waiting-to-send" : "idle");
	}

	/** Milliseconds until a frame of this length may be sent. */
	waitFor(link: LinkParameters, length: number): number {
		// The first channel is nearly always free, and then the others need no look.
		if (this.freeChannels(link, length, 1).wait === 0) return 0;
		return this.freeChannels(link, length).wait;
	}

	/** Waits for the duty cycle if it must. */
	start(transmission: Transmission): void {
		this.#transmission = transmission;
		this.#takenChannels = 0;
		this.after(transmission.delay ?? 0, () => this.attempt(transmission));
	}

	/** Drops the transmission without a callback, and leaves the radio as it is. */
	stop(): void {
		this.#alarm.cancel();
		this.#exchange?.abandon();
		this.listener?.pause?.();
		this.#exchange = this.#transmission = undefined;
	}

	/** Sends nothing and leaves the radio alone, until `stop`. */
	lend(): void {
		this.stop();
		this.#transmission = LENT;
	}

	/** The listener has other wishes now. If the radio is in use, they are met when it is free. */
	retune(): void {
		if (!this.#exchange && !this.#isSensing && this.#transmission !== LENT) this.rest();
	}

	rest(): void {
		const { radio } = this.#options;
		this.#isSensing = false;
		if (!this.#exchange) this.listener?.plan?.();
		const tuning = this.listener?.tuning();
		if (!tuning) {
			radio.sleep();
			return;
		}
		radio.configure(radioSettings(tuning, false));
		radio.receive((reception) => {
			if (reception.outcome === "packet") this.listener?.accept(reception.packet, tuning.rate);
		});
	}

	private after(ms: number, step: () => void): void {
		this.#step = step;
		this.#alarm.set(ms);
	}

	private rate(dataRate: number): DataRate {
		return this.#options.region.dataRates[dataRate] as DataRate;
	}

	private airtimeOf(dataRate: number, length: number): number {
		if (this.#timed?.dataRate !== dataRate || this.#timed.length !== length)
			this.#timed = { dataRate, length, ms: uplinkAirtime(this.rate(dataRate), length) };
		return this.#timed.ms;
	}

	/** It looks at the first `most` of the usable channels, or at all. */
	private freeChannels(
		link: LinkParameters,
		length: number,
		most?: number,
	): { channels: number[]; wait: number } {
		const { region, airtime, clock, underTest } = this.#options;
		const duration = this.airtimeOf(link.dataRate, length);
		const usable = usableChannels(region, link, link.dataRate, most);
		const silence = Math.max(0, this.silentUntil - clock.now());
		if (region.channels.kind === "fixed" || underTest?.ignoresDutyCycle)
			return { channels: usable, wait: silence };
		const channels: number[] = [];
		let band: Band | undefined;
		let wait = 0;
		let shortest = Number.POSITIVE_INFINITY;
		for (let index = 0; index < usable.length; index++) {
			const frequency = uplinkFrequency(region, link, usable[index]);
			// Neighbouring channels mostly share a band, whose wait is then worked out once.
			if (!band || frequency < band.low || frequency >= band.high) {
				band = bandOf(region, frequency) as Band;
				wait = airtime.waitFor(band, duration);
				shortest = Math.min(shortest, wait);
			}
			if (wait === 0) channels.push(usable[index]);
		}
		return { channels, wait: Math.max(silence, shortest) };
	}

	private attempt(transmission: Transmission, held = 0): void {
		const { region, radio, listenThreshold = region.listenThreshold } = this.#options;
		const { link, length } = transmission;
		const { channels, wait } = this.freeChannels(link, length);
		const hold = held < LONGEST_HOLD_MS ? this.holdFor(transmission) : 0;
		if (wait === Number.POSITIVE_INFINITY) {
			this.finish(
				new LoRaWanError("duty-cycle", "no channel's duty cycle allows a frame this long"),
			);
		} else if (wait > 0) {
			this.after(wait, () => this.attempt(transmission));
		} else if (hold > 0) {
			this.after(hold, () => this.attempt(transmission, held + hold));
		} else if (listenThreshold === undefined) {
			this.send(transmission, randomItem(channels));
		} else {
			const channel = randomItem(channels);
			const frequency = uplinkFrequency(region, link, channel);
			this.listener?.pause?.();
			this.#isSensing = true;
			radio.configure(radioSettings({ frequency, rate: this.rate(link.dataRate) }, true));
			radio.receive(() => {});
			this.after(radio.traits.startUpTime + 1, () =>
				this.listenFirst(transmission, channel, listenThreshold, LISTEN_SAMPLES),
			);
		}
	}

	private holdFor({ link, length }: Transmission): number {
		if (!this.listener?.holdFor) return 0;
		const untilRx2 = this.airtimeOf(link.dataRate, length) + link.rx1Delay + RX2_AFTER_RX1;
		return this.listener.holdFor(untilRx2 + RX2_ALLOWANCE_MS);
	}

	private listenFirst(
		transmission: Transmission,
		channel: number,
		threshold: number,
		samples: number,
	): void {
		if (this.#options.radio.readRssi() < threshold) {
			if (samples === 1) this.send(transmission, channel);
			else this.after(1, () => this.listenFirst(transmission, channel, threshold, samples - 1));
		} else if (++this.#takenChannels === MAX_TAKEN_CHANNELS) {
			this.finish(
				new LoRaWanError("channel-busy", `the channel was taken ${MAX_TAKEN_CHANNELS} times`),
			);
		} else {
			this.rest();
			this.after(TAKEN_RETRY_MS * randomFraction(), () => this.attempt(transmission));
		}
	}

	private send(transmission: Transmission, channel: number): void {
		const { radio, clock, airtime, region, clockError, onChanged } = this.#options;
		const { link } = transmission;
		const frequency = uplinkFrequency(region, link, channel);
		const band = bandOf(region, frequency) as Band;
		const rate = this.rate(link.dataRate);
		let frame: Uint8Array;
		try {
			frame = transmission.build(channel);
			const duration = this.airtimeOf(link.dataRate, frame.length);
			storing(() => airtime.record(band, duration));
			this.silentUntil = clock.now() + duration * 2 ** link.dutyExponent;
		} catch (error) {
			if (!(error instanceof LoRaWanError)) throw error;
			this.finish(error);
			return;
		}

		const { minPower, maxContinuousPower } = radio.traits;
		const power = allowedPower(region, band, link.maxEirp - 2 * link.powerStep);
		const rx1Rate = rx1DataRate(region, link.dataRate, link.rx1Offset, link.downlinkDwell);
		this.listener?.pause?.();
		this.#exchange = new Exchange(radio, clock, {
			frame,
			uplink: { frequency, rate },
			power: Math.max(minPower, Math.min(power, maxContinuousPower)),
			rx1Delay: link.rx1Delay,
			windows: [
				{ frequency: rx1Frequency(region, link, channel), rate: this.rate(rx1Rate) },
				{ frequency: link.rx2Frequency, rate: this.rate(link.rx2DataRate) },
			],
			clockError,
			retunes: this.listener !== undefined,
			accept: transmission.accept,
			rest: () => this.rest(),
			onDone: () => this.finish(),
		});
		onChanged?.();
	}

	private finish(error?: LoRaWanError): void {
		const transmission = this.#transmission;
		this.stop();
		this.rest();
		transmission?.onDone(error);
	}
}
