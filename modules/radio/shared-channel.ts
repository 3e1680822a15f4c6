import { Alarm } from "signalbox/system/clock";
import { randomFraction } from "signalbox/system/entropy";
import { describeError } from "signalbox/system/errors";
import type { AirtimeLedger, Band } from "./airtime";
import type { Packet, Radio, RadioSettings, Reception } from "./radio";
import { timeOnAir } from "./time-on-air";

export interface Outgoing {
	/** Made when it is about to leave, so that it is up to date. Undefined withdraws it. */
	build(): Uint8Array | undefined;
	/** Called before each look at the channel, so that little time passes between that and the frame. */
	prepare?(): void;
	/** The most that `build` returns, for the duty cycle. */
	readonly length: number;
	/** An answer that the other end is waiting for goes first, and without listening. */
	readonly urgent?: boolean;
	/** It answers the frame that has just come, so it waits until that frame's sender can listen. */
	readonly isAnswer?: boolean;
	onSent?(): void;
}

export interface SharedChannelOptions {
	readonly radio: Radio;
	readonly airtime: AirtimeLedger;
	readonly band: Band;
	readonly settings: RadioSettings;
	/** Listen before sending, and back off while others send. */
	readonly sense: boolean;
	/** A signal well above the noise counts too. An SX127x finds only a frame whose start it has heard. */
	readonly sensesPower?: boolean;
	/** Silence after each frame, in multiples of its time on air. */
	readonly pause?: number;
	/** A network's own rule, in ms: the wait before a look, after so many have found the channel busy. */
	backOff?(busyLooks: number): number;
	/** The busy looks after which a frame goes out anyway. */
	readonly maxBackOffs?: number;
	onPacket(packet: Packet): void;
	onDamaged?(): void;
	onError(message: string): void;
}

export const MAX_QUEUED_FRAMES = 12;
/** After this many busy looks the frame goes out anyway: a jammer must not stall the queue. */
const MAX_BACK_OFFS = 12;
const STORAGE_RETRY_MS = 60_000;
/** The longest turn of a busy board, which begins to listen only after it. */
const ANSWER_AFTER_MS = 45;
const SHORT_FRAME_LENGTH = 32;
/** In dBm and dB. The guess creeps up, so that a noisy place does not count as busy for long. */
const Noise = Object.freeze({ guess: -110, margin: 10, creep: 0.25 });

/** One frequency among peers: listens all the time, and sends from a queue within the duty cycle. */
export class SharedChannel {
	readonly #options: SharedChannelOptions;
	readonly #queue: Outgoing[] = [];
	readonly #alarm = new Alarm(this.attempt, this);
	#onAir = false;
	#backOffs = 0;
	#noise: number = Noise.guess;

	constructor(options: SharedChannelOptions) {
		this.#options = options;
		options.radio.configure(options.settings);
		this.listen();
	}

	get queued(): number {
		return this.#queue.length;
	}

	get hasRoom(): boolean {
		return this.#queue.length < MAX_QUEUED_FRAMES;
	}

	/** Milliseconds on the air for a frame of this length. */
	airtimeOf(length: number): number {
		return timeOnAir(this.#options.settings, length, this.#options.radio.traits.chip);
	}

	/** Milliseconds until the duty cycle allows such a frame. */
	waitFor(length: number): number {
		return this.#options.airtime.waitFor(this.#options.band, this.airtimeOf(length));
	}

	/** Returns false if the queue is full, or the frame is longer than the band ever allows. */
	send(frame: Outgoing): boolean {
		if (!this.hasRoom) return false;
		if (this.waitFor(frame.length) === Number.POSITIVE_INFINITY) return false;
		if (frame.urgent) this.#queue.unshift(frame);
		else this.#queue.push(frame);
		if (!this.#onAir && (frame.urgent || !this.#alarm.pending))
			this.#alarm.set(frame.isAnswer ? ANSWER_AFTER_MS : (this.#options.backOff?.(0) ?? 0));
		return true;
	}

	close(): void {
		this.#alarm.cancel();
	}

	private listen(): void {
		this.#options.radio.receive((reception: Reception) => {
			if (reception.outcome === "packet") this.#options.onPacket(reception.packet);
			else this.#options.onDamaged?.();
		});
	}

	private attempt(): void {
		const { radio, sense, sensesPower, maxBackOffs = MAX_BACK_OFFS } = this.#options;
		const [frame] = this.#queue;
		if (!frame) return;
		const wait = this.waitFor(frame.length);
		if (wait > 0) {
			this.#alarm.set(wait);
			return;
		}
		this.#onAir = true;
		if (!sense || frame.urgent || this.#backOffs >= maxBackOffs) {
			this.transmit();
			return;
		}
		if (sensesPower && this.isLoud()) {
			this.backOff();
			return;
		}
		frame.prepare?.();
		// A radio that is taking in a packet answers at once, and goes on listening.
		let stillListening = true;
		radio.detectActivity((busy) => {
			// An urgent frame may have come first meanwhile.
			if (!busy && this.waitFor(this.#queue[0].length) === 0) return this.transmit();
			if (!stillListening) this.listen();
			this.backOff();
		});
		stillListening = false;
	}

	private isLoud(): boolean {
		const rssi = this.#options.radio.readRssi();
		this.#noise = Math.min(rssi, this.#noise + Noise.creep);
		return rssi > this.#noise + Noise.margin;
	}

	private backOff(): void {
		const { backOff, maxBackOffs = MAX_BACK_OFFS } = this.#options;
		const slots = Math.min(++this.#backOffs + 1, maxBackOffs / 2) * randomFraction() + 0.5;
		this.rest(backOff?.(this.#backOffs) ?? slots * this.airtimeOf(SHORT_FRAME_LENGTH));
	}

	private transmit(): void {
		const { radio, airtime, band, pause = 0, onError } = this.#options;
		const frame = this.#queue.shift() as Outgoing;
		this.#backOffs = 0;
		let bytes: Uint8Array | undefined;
		try {
			bytes = frame.build();
			if (bytes) airtime.record(band, this.airtimeOf(bytes.length));
		} catch (error) {
			onError(`nothing is sent, since flash has failed: ${describeError(error)}`);
			this.#queue.unshift(frame);
			this.listen();
			this.rest(STORAGE_RETRY_MS);
			return;
		}
		const { length = 0 } = bytes ?? {};
		const done = (): void => {
			this.listen();
			// A little room lets the next hop, or an answer, go first.
			this.rest(length && this.airtimeOf(length) * (pause || 0.5 + randomFraction()));
			if (bytes) frame.onSent?.();
		};
		if (bytes) radio.send(bytes, done);
		else done();
	}

	private rest(ms: number): void {
		this.#onAir = false;
		this.#alarm.set(this.#queue[0]?.urgent ? 0 : ms);
	}
}
