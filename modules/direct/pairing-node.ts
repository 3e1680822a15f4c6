import type { Packet } from "signalbox/radio/radio";
import type { SharedChannel } from "signalbox/radio/shared-channel";
import { Alarm } from "signalbox/system/clock";
import { randomFraction } from "signalbox/system/entropy";
import { FrameType, HEADER_LENGTH, LinkKey, plainFrame, readHeader } from "./frames";
import { type Agreement, KeyExchange, NODE_KINDS, type NodeKind, promiseOf } from "./key-exchange";

export interface PairingNodeOptions {
	readonly channel: SharedChannel;
	readonly id: number;
	readonly kind: NodeKind;
	onChanged(): void;
	/** The key is hex. */
	onPaired(key: string): void;
}

const ASK_EVERY_MS = 5000;
/** In frames, of which each takes five seconds or more. A receiver's pairing is closed by then. */
const MAX_REVEALS = 40;

/** A node's side of pairing. It asks again and again, until it is paired or closed. */
export class PairingNode {
	readonly #options: PairingNodeOptions;
	readonly #alarm = new Alarm(this.ask, this);
	#exchange: KeyExchange | undefined;
	#agreement: Agreement | undefined;
	#reveals = 0;

	constructor(options: PairingNodeOptions) {
		this.#options = options;
		this.#alarm.set(ASK_EVERY_MS * randomFraction());
	}

	/** Undefined until a receiver has answered. */
	get code(): string | undefined {
		return this.#agreement?.code;
	}

	receive({ bytes }: Packet): void {
		const { id, kind, onChanged, onPaired } = this.#options;
		const header = readHeader(bytes);
		const [exchange, agreement] = [this.#exchange, this.#agreement];
		if (header?.id !== id || !exchange) return;
		if (header.type === FrameType.offer && !agreement) {
			const offered = bytes.subarray(HEADER_LENGTH);
			this.#agreement = exchange.agree(offered, promiseOf(id, kind, exchange.publicKey), offered);
			if (this.#agreement) this.#alarm.set(0);
			onChanged();
		} else if (header.type === FrameType.accepted && agreement) {
			if (new LinkKey(agreement.key).open(bytes)) onPaired(agreement.key);
		} else if (header.type === FrameType.refused && agreement) {
			this.startOver();
		}
	}

	close(): void {
		this.#alarm.cancel();
	}

	/** A key that has been revealed can no longer be promised. */
	private startOver(): void {
		this.#exchange = this.#agreement = undefined;
		this.#reveals = 0;
		this.#options.onChanged();
	}

	private ask(): void {
		const { channel, id, kind } = this.#options;
		if (this.#reveals >= MAX_REVEALS) this.startOver();
		this.#exchange ??= new KeyExchange();
		const { publicKey } = this.#exchange;
		const frame = this.#agreement
			? plainFrame({ type: FrameType.reveal, id }, publicKey)
			: plainFrame(
					{ type: FrameType.promise, id },
					Uint8Array.of(NODE_KINDS.indexOf(kind)),
					promiseOf(id, kind, publicKey),
				);
		if (this.#agreement) this.#reveals++;
		if (channel.queued === 0) channel.send({ length: frame.length, build: () => frame });
		// At a slow rate, the receiver's answer needs seconds of silence.
		const pause = Math.max(ASK_EVERY_MS, 12 * channel.airtimeOf(frame.length));
		this.#alarm.set(pause * (1 + randomFraction() / 4));
	}
}
