import type { Packet } from "signalbox/radio/radio";
import { SharedChannel, type SharedChannelOptions } from "signalbox/radio/shared-channel";
import { Key } from "signalbox/system/aes";
import type { Backlog } from "signalbox/system/backlog";
import { concatBytes } from "signalbox/system/bytes";
import type { Clock } from "signalbox/system/clock";
import { describeError } from "signalbox/system/errors";
import { type Batch, decodeBatch, WIDE_SCHEMA } from "./batch";
import {
	ACK_PAYLOAD_LENGTH,
	claimedId,
	decodeFrame,
	encodeAck,
	encodeFrame,
	FRAME_OVERHEAD,
	FrameType,
	type LinkFrame,
	tagOf,
} from "./frames";
import type { History } from "./history";
import { decodeLivePower, type LivePower } from "./live-power";

export interface ReceiverOptions
	extends Pick<SharedChannelOptions, "radio" | "airtime" | "band" | "settings" | "onError"> {
	readonly history: History;
	readonly backlog: Backlog;
	readonly clock: Clock;
	/** Hex; undefined for a sender that is not paired. */
	keyOf(id: number): string | undefined;
	/** Unix ms, or 0. */
	now(): number;
	onStored(id: number, batch: Batch): void;
	/** It may be a replay, which only its time shows. */
	onLive?(id: number, power: LivePower): void;
	/** For a packet that is no meter's. */
	onOther?(packet: Packet): void;
}

const MAX_STRANGERS = 8;
/** A recorded frame played again and again must not use up our airtime. */
const MIN_REPEAT_MS = 2000;
const REMEMBERED_CHALLENGES = 32;

/** Stores paired senders' batches, and acknowledges only what is stored. */
export class Receiver {
	readonly channel: SharedChannel;
	readonly counts = { stored: 0, repeated: 0, replayed: 0, forged: 0, malformed: 0 };
	/** Senders that were heard and are not paired, or whose key is another; the latest last. */
	strangers: number[] = [];
	readonly #options: ReceiverOptions;
	readonly #challenges = new Float64Array(REMEMBERED_CHALLENGES).fill(-1);
	readonly #answeredAt = new Map<number, number>();
	#frames = 0;
	#isClosed = false;

	constructor(options: ReceiverOptions) {
		this.#options = options;
		this.channel = new SharedChannel({
			...options,
			sense: true,
			onPacket: (packet) => options.backlog.add(() => this.receive(packet)),
		});
	}

	/** A frame has come from this id, under its key or not. */
	noteSender(id: number, hasKey: boolean): void {
		const others = this.strangers.filter((other) => other !== id);
		this.strangers = hasKey ? others : [...others, id].slice(-MAX_STRANGERS);
	}

	close(): void {
		this.#isClosed = true;
		this.channel.close();
	}

	private receive(packet: Packet): void {
		const { keyOf, history, clock, backlog } = this.#options;
		const id = claimedId(packet.bytes, false);
		if (id === undefined) {
			this.#options.onOther?.(packet);
			return;
		}
		const hex = keyOf(id);
		const key = hex === undefined ? undefined : new Key(Uint8Array.fromHex(hex));
		const frame = key && decodeFrame(key, packet.bytes);
		this.noteSender(id, frame !== undefined);
		if (!key || !frame) {
			if (key) this.counts.forged++;
			return;
		}

		if (frame.type === FrameType.live) {
			const power = decodeLivePower(frame.sequence, frame.payload);
			if (power) this.#options.onLive?.(id, power);
			else this.counts.malformed++;
			return;
		}

		const stored = history.marks.get(id)?.sequence ?? 0;
		const isBatch = frame.type === FrameType.batch;
		if (this.#challenges.includes(frame.challenge) || (isBatch && frame.sequence < stored)) {
			this.counts.replayed++;
			return;
		}
		this.#challenges[this.#frames++ % REMEMBERED_CHALLENGES] = frame.challenge;
		if (isBatch && frame.sequence > stored) {
			// Checking and decoding a batch are too slow for one turn.
			backlog.add(() => {
				if (!this.#isClosed && this.store(key, frame, packet)) this.acknowledge(key, frame);
			});
			return;
		}
		if (isBatch) this.counts.repeated++;
		if (clock.now() - (this.#answeredAt.get(id) ?? -MIN_REPEAT_MS) >= MIN_REPEAT_MS)
			this.acknowledge(key, frame);
	}

	private store(key: Key, { id, sequence, payload }: LinkFrame, { rssi, snr }: Packet): boolean {
		const { history, onError, onStored } = this.#options;
		const batch = decodeBatch(payload);
		if (!batch) {
			this.counts.malformed++;
			return false;
		}
		try {
			history.add({ id, rssi, snr, payload }, sequence, tagOf(key, payload));
		} catch (error) {
			onError(`the history's flash has failed: ${describeError(error)}`);
			return false;
		}
		this.counts.stored++;
		onStored(id, batch);
		return true;
	}

	private acknowledge(key: Key, { type, id, challenge, payload }: LinkFrame): void {
		const { history, now, clock } = this.#options;
		this.#answeredAt.set(id, clock.now());
		// A sender of the first release refuses a longer answer, so only one that asks is told.
		const asksForSchema = type === FrameType.hello && payload.length > 0;
		const schema = new Uint8Array(asksForSchema ? [WIDE_SCHEMA] : []);
		const length = FRAME_OVERHEAD + ACK_PAYLOAD_LENGTH + schema.length;
		const build = (): Uint8Array => {
			const { sequence = 0, tag = 0 } = history.marks.get(id) ?? {};
			return encodeFrame(key, {
				type: FrameType.ack,
				id,
				sequence,
				challenge,
				payload: concatBytes(encodeAck(now(), tag), schema),
			});
		};
		// An answer that the duty cycle holds back would come too late. The sender asks again.
		if (this.channel.waitFor(length) === 0)
			this.channel.send({ length, build, urgent: true, isAnswer: true });
	}
}
