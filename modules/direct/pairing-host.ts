import { sameBytes } from "signalbox/system/bytes";
import { Alarm, type Clock } from "signalbox/system/clock";
import { FrameType, HEADER_LENGTH, type Header, LinkKey, plainFrame } from "./frames";
import {
	type Agreement,
	KeyExchange,
	NODE_KINDS,
	type NodeKind,
	PROMISE_LENGTH,
	promiseOf,
} from "./key-exchange";

export interface PairingHostOptions {
	readonly clock: Clock;
	answer(frame: Uint8Array): void;
	onChanged(): void;
}

/** A node whose code waits for the owner. */
export interface Candidate extends Agreement {
	readonly id: number;
	readonly kind: NodeKind;
}

interface Attempt {
	readonly id: number;
	readonly kind: NodeKind;
	readonly promise: Uint8Array;
	readonly exchange: KeyExchange;
	heardAt: number;
	agreement?: Agreement;
}

const OPEN_MS = 180_000;
/** After this, a node that has gone quiet or was turned down makes way for another. */
const PATIENCE_MS = 45_000;

/** The receiver's side of pairing, with one node at a time and only while the owner has opened it. */
export class PairingHost {
	readonly #options: PairingHostOptions;
	readonly #closing = new Alarm(this.close, this);
	#isOpen = false;
	#attempt: Attempt | undefined;
	/** It may not have heard so yet. */
	#accepted: Attempt | undefined;
	#turnedDown: { readonly id: number; readonly until: number } | undefined;

	constructor(options: PairingHostOptions) {
		this.#options = options;
	}

	get isOpen(): boolean {
		return this.#isOpen;
	}

	get candidate(): Candidate | undefined {
		const attempt = this.#attempt;
		if (!attempt?.agreement) return undefined;
		return { id: attempt.id, kind: attempt.kind, ...attempt.agreement };
	}

	/** A candidate that is waiting is turned down. */
	open(): void {
		const id = this.candidate?.id;
		const until = this.#options.clock.now() + PATIENCE_MS;
		this.#turnedDown = id === undefined ? undefined : { id, until };
		this.#isOpen = true;
		this.#attempt = undefined;
		this.#closing.set(OPEN_MS);
		this.#options.onChanged();
	}

	/** It closes pairing. For three minutes more, the candidate is told so whenever it asks. */
	accept(): void {
		this.#accepted = this.#attempt;
		this.#attempt = undefined;
		this.#isOpen = false;
		this.#closing.set(OPEN_MS);
		this.#options.onChanged();
	}

	close(): void {
		this.#closing.cancel();
		this.#isOpen = false;
		this.#attempt = this.#accepted = undefined;
		this.#options.onChanged();
	}

	receive({ type, id }: Header, frame: Uint8Array): void {
		const body = frame.subarray(HEADER_LENGTH);
		if (type === FrameType.promise && this.isOpen) this.onPromise(id, body);
		if (type === FrameType.reveal && this.#closing.pending) this.onReveal(id, body);
	}

	private onPromise(id: number, body: Uint8Array): void {
		const { clock, answer, onChanged } = this.#options;
		const [kind, promise, now] = [NODE_KINDS[body[0]], body.slice(1), clock.now()];
		if (!kind || promise.length !== PROMISE_LENGTH) return;
		if (this.#turnedDown?.id === id && now < this.#turnedDown.until) return;
		let attempt = this.#attempt;
		if (attempt && attempt.id !== id && now - attempt.heardAt < PATIENCE_MS) return;
		// Each promise gets a key of its own, or a second promise could be made to suit the first key.
		if (attempt?.id !== id || !sameBytes(attempt.promise, promise)) {
			attempt = { id, kind, promise, exchange: new KeyExchange(), heardAt: now };
			this.#attempt = attempt;
			onChanged();
		}
		attempt.heardAt = now;
		answer(plainFrame({ type: FrameType.offer, id }, attempt.exchange.publicKey));
	}

	private onReveal(id: number, publicKey: Uint8Array): void {
		const { clock, answer, onChanged } = this.#options;
		const attempt = [this.#attempt, this.#accepted].find(
			(each) => each && sameBytes(each.promise, promiseOf(id, each.kind, publicKey)),
		);
		if (!attempt) {
			answer(plainFrame({ type: FrameType.refused, id }));
			return;
		}
		const { exchange, promise, agreement } = attempt;
		attempt.heardAt = clock.now();
		if (agreement && attempt === this.#accepted) {
			answer(new LinkKey(agreement.key).seal({ type: FrameType.accepted, id }, new Uint8Array(0)));
		} else if (!agreement) {
			attempt.agreement = exchange.agree(publicKey, promise, exchange.publicKey);
			onChanged();
		}
	}
}
