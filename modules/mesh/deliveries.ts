// A frame for one node is repeated on each hop to a confirming Signalbox, until that is heard
// passing it on or confirms it. Any other hop gets it once, since it would pass on each try.

import { randomFraction } from "signalbox/system/entropy";
import { decodeDatagram } from "./frames";
import { Kind, type Neighbours } from "./neighbours";
import { confirms, type Outlet, type Unstamped } from "./outlet";
import type { Pathfinder } from "./pathfinder";
import { Repetition } from "./repetition";

const MAX_PENDING = 12;
const MAX_TRIES = 5;
/** Enough for a second hop to be tried after the first has failed. */
const MAX_TRANSMISSIONS = 2 * MAX_TRIES;
/** In a frame's metric. It tells a hop's repetition from the source's next attempt. */
export const TAG = 0x0f;

export interface DeliveryOptions {
	readonly outlet: Outlet;
	readonly links: Neighbours;
	/** Without it, no hop is repeated. */
	readonly improved: boolean;
	readonly paths: Pathfinder;
}

export class Deliveries {
	readonly options: DeliveryOptions;
	#pending: Delivery[] = [];
	#tag = 0;

	constructor(options: DeliveryOptions) {
		this.options = options;
	}

	get hasRoom(): boolean {
		return this.#pending.length < MAX_PENDING;
	}

	/** Returns false if there is no route, or too many are under way. `airtimes` delays it. */
	send(frame: Unstamped, print: number, onSent?: () => void, airtimes = 0): boolean {
		const { destination } = decodeDatagram(frame.body);
		if (!this.hasRoom || !this.options.paths.find(destination)) return false;
		const delivery = new Delivery(this, frame, print, this.#tag++ & TAG, onSent);
		this.#pending.push(delivery);
		delivery.wait(airtimes);
		return true;
	}

	/** A neighbour was heard sending the datagram with this fingerprint. */
	hear(from: number, print: number): void {
		this.#pending.find((other) => other.hop === from && other.print === print)?.end();
	}

	hearConfirmation(from: number, message: Uint8Array): void {
		this.#pending.find(({ hop, print }) => hop === from && confirms(message, print))?.end();
	}

	remove(delivery: Delivery): void {
		this.#pending = this.#pending.filter((other) => other !== delivery);
	}

	close(): void {
		for (const delivery of this.#pending) delivery.close();
	}
}

class Delivery extends Repetition {
	/** The neighbour that it last went to. */
	hop = 0;
	#tries = 0;
	readonly #owner: Deliveries;
	readonly #tag: number;
	readonly #onSent: (() => void) | undefined;

	constructor(
		owner: Deliveries,
		frame: Unstamped,
		print: number,
		tag: number,
		onSent: (() => void) | undefined,
	) {
		super(owner.options.outlet, frame, print);
		this.#owner = owner;
		this.#tag = tag;
		this.#onSent = onSent;
	}

	protected receiver(): number | undefined {
		const { options } = this.#owner;
		const hasFailed = this.#tries === MAX_TRIES;
		if (hasFailed) {
			this.#tries = 0;
			options.paths.onFailure(this.hop);
		}
		const hop = options.paths.find(decodeDatagram(this.frame.body).destination)?.nextHop;
		return (hasFailed && hop === this.hop) || this.sent === MAX_TRANSMISSIONS ? undefined : hop;
	}

	protected flags(receiver: number): number {
		if (receiver !== this.hop) this.#tries = 0;
		this.hop = receiver;
		return this.#owner.options.improved ? this.#tag : this.frame.metric & TAG;
	}

	protected onSent(): void {
		const { links, improved } = this.#owner.options;
		if (this.sent === 1) this.#onSent?.();
		this.#tries++;
		if (!improved || links.kindOf(this.hop) !== Kind.confirming) this.end();
		// The waits grow, to outlast a flood that keeps the next hop busy.
		else this.wait(3 + 4 * this.#tries * randomFraction());
	}

	protected onEnd(): void {
		this.#owner.remove(this);
	}
}
