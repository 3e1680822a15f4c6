import { Alarm } from "signalbox/system/clock";
import { HEADER_LENGTH } from "./frames";
import type { Outlet, Unstamped } from "./outlet";

/** The rest of the channel's queue stays free for beacons and confirmations. */
const MAX_QUEUED = 6;

/** A frame that goes out again and again, until it is no longer wanted. */
export abstract class Repetition {
	readonly frame: Unstamped;
	/** Of its source and its datagram. */
	readonly print: number;
	/** How often it has gone out. */
	sent = 0;
	protected readonly outlet: Outlet;
	readonly #alarm = new Alarm(this.queue, this);
	#isOver = false;

	constructor(outlet: Outlet, frame: Unstamped, print: number) {
		this.outlet = outlet;
		this.frame = frame;
		this.print = print;
	}

	/** The next try is after this many of the frame's times on air. */
	wait(airtimes: number): void {
		this.#alarm.set(airtimes * this.outlet.channel.airtimeOf(this.length));
	}

	/** A try that is waiting for its time goes now. */
	hurry(): void {
		if (this.#alarm.pending) this.wait(0);
	}

	end(): void {
		if (this.#isOver) return;
		this.close();
		this.onEnd();
	}

	close(): void {
		this.#isOver = true;
		this.#alarm.cancel();
	}

	/** It is asked when a try is due, and again at the last moment. Undefined ends it. */
	protected abstract receiver(): number | undefined;
	/** The low half of the metric is noise to a stock node, and holds these. */
	protected abstract flags(receiver: number): number;
	protected abstract onSent(): void;
	protected abstract onEnd(): void;

	private get length(): number {
		return HEADER_LENGTH + this.frame.body.length;
	}

	private queue(): void {
		const { channel } = this.outlet;
		const onSent = (): void => {
			this.sent++;
			if (!this.#isOver) this.onSent();
		};
		// The frame's last sender must be listening again, to hear that it is passed on.
		const outgoing = { length: this.length, isAnswer: true, build: () => this.build(), onSent };
		if (this.receiver() === undefined) this.end();
		else if (channel.queued >= MAX_QUEUED) this.wait(2 * MAX_QUEUED);
		else if (!channel.send(outgoing)) this.end();
	}

	private build(): Uint8Array | undefined {
		const receiver = this.#isOver ? undefined : this.receiver();
		if (receiver === undefined) {
			this.end();
			return undefined;
		}
		const metric = (this.frame.metric & 0xf0) | this.flags(receiver);
		return this.outlet.stamp({ ...this.frame, metric }, receiver);
	}
}
