import type { Packet } from "signalbox/radio/radio";
import { SharedChannel, type SharedChannelOptions } from "signalbox/radio/shared-channel";
import { Key } from "signalbox/system/aes";
import { Alarm } from "signalbox/system/clock";
import { randomFraction } from "signalbox/system/entropy";
import { describeError } from "signalbox/system/errors";
import { type Batch, decodeBatch, encodeNarrowBatch, isWide, WIDE_SCHEMA } from "./batch";
import {
	ACK_PAYLOAD_LENGTH,
	claimedId,
	decodeAck,
	decodeFrame,
	encodeFrame,
	FRAME_OVERHEAD,
	FrameType,
	tagOf,
} from "./frames";
import { encodeLivePower, type LivePower } from "./live-power";
import type { BatchQueue } from "./queue";

export interface SenderOptions
	extends Pick<SharedChannelOptions, "radio" | "airtime" | "band" | "settings" | "onError"> {
	readonly id: number;
	/** Hex. */
	readonly key: string;
	readonly queue: BatchQueue;
	needsTime(): boolean;
	/** The receiver's, as Unix ms; 0 if it has none. */
	onTime(time: number): void;
	onUnanswered(): void;
	onChanged(): void;
}

/** The receiver writes to flash before it answers. */
const ANSWER_WITHIN_MS = 1500;
const LONGEST_RETRY_MS = 300_000;
/** After a power cut, the receiver's network is seconds behind it: ask soon, then ever less often. */
const FIRST_TIME_PAUSE_MS = 8000;
const LONGEST_TIME_PAUSE_MS = 60_000;
/** After this many, a short hello takes the batch's place until the receiver is back. */
const FAILURES_BEFORE_HELLO = 4;
/** A receiver of the first release is asked again this often, since it may have been updated. */
const BATCHES_BETWEEN_HELLOS = 6;

function newChallenge(): number {
	return Math.floor(randomFraction() * 0x100000000);
}

/**
 * Sends the queue's batches one at a time. It keeps no sequence number of its own: each ack says what
 * the receiver stored last, so after a power cut on either side nothing is stored twice.
 */
export class Sender {
	readonly channel: SharedChannel;
	/** Frames in a row that got no answer. */
	failures = 0;
	/** Of the last answer. */
	rssi: number | undefined;
	/** It reads schema 2 and live frames. Undefined until it has answered a hello. */
	isReceiverWide: boolean | undefined;
	readonly #options: SenderOptions;
	readonly #key: Key;
	readonly #alarm = new Alarm(this.onAlarm, this);
	#state: "resting" | "queued" | "listening" = "resting";
	#sequence: number | undefined;
	#challenge = 0;
	#liveChallenge: number | undefined;
	/** The queue's first batch in schema 1, once that was needed. */
	#narrow: Uint8Array | undefined;
	#decoded: Batch | undefined;
	#awaitsHello = false;
	#batchesSinceHello = 0;
	#timePause = FIRST_TIME_PAUSE_MS;

	constructor(options: SenderOptions) {
		this.#options = options;
		this.#key = new Key(Uint8Array.fromHex(options.key));
		this.channel = new SharedChannel({
			...options,
			sense: true,
			onPacket: (packet) => this.receive(packet),
		});
		this.#alarm.set(ANSWER_WITHIN_MS * randomFraction());
	}

	/** A batch has joined the queue. */
	wake(): void {
		if (this.#state !== "resting" || this.failures > 0) return;
		if (!this.isReceiverWide && ++this.#batchesSinceHello >= BATCHES_BETWEEN_HELLOS)
			this.#sequence = undefined;
		this.#alarm.set(ANSWER_WITHIN_MS * randomFraction());
	}

	/** Sends it once, without an answer. Returns its ms on the air, or 0 if it cannot go now. */
	sendLive(power: LivePower): number {
		const { channel } = this;
		if (!this.isReceiverWide || this.#state !== "resting" || channel.queued > 0) return 0;
		const payload = encodeLivePower(power);
		const length = FRAME_OVERHEAD + payload.length;
		if (channel.waitFor(length) > 0) return 0;
		const challenge = newChallenge();
		const frame = {
			type: FrameType.live,
			id: this.#options.id,
			sequence: power.time,
			challenge,
			payload,
		};
		this.#liveChallenge = challenge;
		channel.send({ length, build: () => encodeFrame(this.#key, frame) });
		return channel.airtimeOf(length);
	}

	close(): void {
		this.#alarm.cancel();
		this.channel.close();
	}

	private onAlarm(): void {
		if (this.#state !== "listening") {
			this.guard(() => this.send());
			return;
		}
		this.#state = "resting";
		if (++this.failures >= FAILURES_BEFORE_HELLO) this.#sequence = undefined;
		this.#alarm.set(
			Math.min(LONGEST_RETRY_MS, 1000 * 2 ** this.failures) * (0.5 + randomFraction()),
		);
		this.#options.onUnanswered();
		this.#options.onChanged();
	}

	private guard(action: () => void): void {
		try {
			action();
		} catch (error) {
			this.#options.onError(`the queue's flash has failed: ${describeError(error)}`);
			this.#state = "resting";
			this.#sequence = undefined;
			this.#alarm.set(LONGEST_RETRY_MS);
		}
	}

	private send(): void {
		const { id, queue, needsTime } = this.#options;
		const sequence = this.#sequence;
		const first = sequence === undefined ? undefined : queue.first;
		if (sequence !== undefined && !first && !needsTime()) return;
		const needsNarrow = first !== undefined && isWide(first) && !this.isReceiverWide;
		if (needsNarrow && !this.#narrow) {
			this.prepareNarrow(first);
			return;
		}
		const batch = needsNarrow ? this.#narrow : first;
		this.#challenge = newChallenge();
		this.#awaitsHello = !batch;
		const frame = encodeFrame(this.#key, {
			type: batch ? FrameType.batch : FrameType.hello,
			id,
			sequence: sequence ?? 0,
			challenge: this.#challenge,
			payload: batch ?? Uint8Array.of(WIDE_SCHEMA),
		});
		const onSent = (): void => {
			this.#state = "listening";
			this.#alarm.set(ANSWER_WITHIN_MS + this.ackAirtime);
		};
		if (this.channel.send({ length: frame.length, build: () => frame, onSent }))
			this.#state = "queued";
		else
			this.#options.onError(
				"a batch is longer than this band's duty cycle allows: lower the spreading factor",
			);
	}

	/** Decoding takes a turn, and encoding the next. */
	private prepareNarrow(batch: Uint8Array): void {
		const decoded = this.#decoded;
		this.#decoded = decoded ? undefined : decodeBatch(batch);
		if (this.#decoded) {
			this.#alarm.set(0);
			return;
		}
		this.#narrow = decoded && encodeNarrowBatch(decoded);
		this.#alarm.set(this.#narrow ? 0 : LONGEST_RETRY_MS);
		if (this.#narrow) return;
		this.#sequence = undefined;
		this.#options.onError("the meter's energy is too large for this receiver: update its firmware");
	}

	private get ackAirtime(): number {
		return this.channel.airtimeOf(FRAME_OVERHEAD + ACK_PAYLOAD_LENGTH);
	}

	/** The receiver may have stored it in either schema. */
	private hasTag(batch: Uint8Array, tag: number): boolean {
		if (this.#narrow && tagOf(this.#key, this.#narrow) === tag) return true;
		if (tagOf(this.#key, batch) === tag) return true;
		if (this.#narrow || !isWide(batch)) return false;
		const decoded = decodeBatch(batch);
		this.#narrow = decoded && encodeNarrowBatch(decoded);
		return this.#narrow !== undefined && tagOf(this.#key, this.#narrow) === tag;
	}

	private receive({ bytes, rssi }: Packet): void {
		const { id, queue, onTime, onChanged, needsTime } = this.#options;
		const frame = claimedId(bytes, true) === id ? decodeFrame(this.#key, bytes) : undefined;
		if (!frame || frame.payload.length < ACK_PAYLOAD_LENGTH) return;
		// Only a receiver of the first release answers a live frame, which it takes for a hello.
		if (frame.challenge === this.#liveChallenge) this.isReceiverWide = false;
		if (this.#state !== "listening" || frame.challenge !== this.#challenge) return;
		if (this.#awaitsHello) {
			this.isReceiverWide = frame.payload[ACK_PAYLOAD_LENGTH] >= WIDE_SCHEMA;
			this.#batchesSinceHello = 0;
		}
		const { time, tag } = decodeAck(frame.payload);
		this.#state = "resting";
		this.#sequence = frame.sequence + 1;
		this.failures = 0;
		this.rssi = rssi;
		onTime(time >= 1000 ? time + this.ackAirtime : 0);
		this.guard(() => {
			const { first } = queue;
			if (first && this.hasTag(first, tag)) {
				this.#narrow = this.#decoded = undefined;
				queue.removeFirst();
			}
			// A backlog leaves the other senders room.
			const pause =
				queue.count > 0 ? this.ackAirtime * (4 + 8 * randomFraction()) : this.#timePause;
			this.#timePause = Math.min(LONGEST_TIME_PAUSE_MS, 2 * this.#timePause);
			if (queue.count > 0 || needsTime()) this.#alarm.set(pause);
			else this.#alarm.cancel();
		});
		onChanged();
	}
}
