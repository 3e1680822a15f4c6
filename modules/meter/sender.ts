import type { Packet } from "signalbox/radio/radio";
import { SharedChannel, type SharedChannelOptions } from "signalbox/radio/shared-channel";
import { Key } from "signalbox/system/aes";
import { Alarm } from "signalbox/system/clock";
import { randomFraction } from "signalbox/system/entropy";
import { describeError } from "signalbox/system/errors";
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
	readonly #options: SenderOptions;
	readonly #key: Key;
	readonly #alarm = new Alarm(this.onAlarm, this);
	#state: "resting" | "queued" | "listening" = "resting";
	#sequence: number | undefined;
	#challenge = 0;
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
		if (this.#state === "resting" && this.failures === 0)
			this.#alarm.set(ANSWER_WITHIN_MS * randomFraction());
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
		const batch = sequence === undefined ? undefined : queue.first;
		if (sequence !== undefined && !batch && !needsTime()) return;
		this.#challenge = Math.floor(randomFraction() * 0x100000000);
		const frame = encodeFrame(this.#key, {
			type: batch ? FrameType.batch : FrameType.hello,
			id,
			sequence: sequence ?? 0,
			challenge: this.#challenge,
			payload: batch ?? new Uint8Array(0),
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

	private get ackAirtime(): number {
		return this.channel.airtimeOf(FRAME_OVERHEAD + ACK_PAYLOAD_LENGTH);
	}

	private receive({ bytes, rssi }: Packet): void {
		const { id, queue, onTime, onChanged, needsTime } = this.#options;
		const frame =
			this.#state === "listening" && claimedId(bytes, true) === id
				? decodeFrame(this.#key, bytes)
				: undefined;
		if (frame?.challenge !== this.#challenge || frame.payload.length !== ACK_PAYLOAD_LENGTH) return;
		const { time, tag } = decodeAck(frame.payload);
		this.#state = "resting";
		this.#sequence = frame.sequence + 1;
		this.failures = 0;
		this.rssi = rssi;
		onTime(time >= 1000 ? time + this.ackAirtime : 0);
		this.guard(() => {
			const { first } = queue;
			if (first && tagOf(this.#key, first) === tag) queue.removeFirst();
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
