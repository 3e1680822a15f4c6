import type { Packet } from "signalbox/radio/radio";
import { SharedChannel, type SharedChannelOptions } from "signalbox/radio/shared-channel";
import { Alarm } from "signalbox/system/clock";
import { randomFraction } from "signalbox/system/entropy";
import { FrameType, LinkKey, readHeader, SEALED_OVERHEAD } from "./frames";
import { ANSWER_LENGTH, type Answer, decodeAnswer, encodeReport, type Report } from "./report";

export interface ReportSenderOptions
	extends Pick<SharedChannelOptions, "radio" | "airtime" | "band" | "settings" | "onError"> {
	readonly id: number;
	/** Hex. */
	readonly key: string;
	/** That of the last frame, or 0 if it is not known. */
	readonly counter: number;
	/** Undefined if no try was answered. */
	onAnswer(answer: Answer | undefined): void;
}

/** The receiver writes to flash before it answers. */
const ANSWER_WITHIN_MS = 800;
const TRIES = 3;
/** Takes the counter past the frames that went unheard before it was lost. */
const COUNTER_LEAP = 4096;

/** Sends one report at a time. It stores no counter: after a power cut, the receiver tells it. */
export class ReportSender {
	readonly channel: SharedChannel;
	counter: number;
	/** Of the last answer. */
	rssi: number | undefined;
	readonly #options: ReportSenderOptions;
	readonly #key: LinkKey;
	readonly #timeOut = new Alarm(this.tryAgain, this);
	#report: Omit<Report, "counter"> | undefined;
	#frame: Uint8Array | undefined;
	#triesLeft = 0;

	constructor(options: ReportSenderOptions) {
		this.#options = options;
		this.#key = new LinkKey(options.key);
		this.counter = options.counter;
		this.channel = new SharedChannel({
			...options,
			sense: true,
			onPacket: (packet) => this.receive(packet),
		});
	}

	get isBusy(): boolean {
		return this.#report !== undefined;
	}

	send(report: Omit<Report, "counter">): void {
		this.#report = report;
		this.#triesLeft = TRIES;
		this.tryAgain();
	}

	close(): void {
		this.#timeOut.cancel();
		this.channel.close();
	}

	private tryAgain(): void {
		const { channel } = this;
		const report = { ...(this.#report as Report), counter: ++this.counter };
		const frame = this.#key.seal(
			{ type: FrameType.report, id: this.#options.id },
			encodeReport(report),
		);
		// A board that sleeps must not stay awake for the duty cycle.
		if (this.#triesLeft-- === 0 || channel.waitFor(frame.length) > 0) {
			this.finish(undefined);
			return;
		}
		const answerMs = channel.airtimeOf(SEALED_OVERHEAD + ANSWER_LENGTH);
		const onSent = (): void => {
			this.#frame = frame;
			// Two nodes whose frames have collided must not collide again.
			const apart = 2 * randomFraction() * channel.airtimeOf(frame.length);
			this.#timeOut.set(ANSWER_WITHIN_MS + answerMs + apart);
		};
		this.#frame = undefined;
		channel.send({ length: frame.length, build: () => frame, onSent });
	}

	private receive({ bytes, rssi }: Packet): void {
		const header = readHeader(bytes);
		if (!this.#frame || header?.type !== FrameType.answer || header.id !== this.#options.id) return;
		const plain = this.#key.open(bytes, this.#frame);
		const answer = plain && decodeAnswer(plain);
		if (!answer) return;
		this.#timeOut.cancel();
		this.rssi = rssi;
		if (answer.staleUpTo === undefined) {
			this.finish(answer);
			return;
		}
		this.counter = answer.staleUpTo + COUNTER_LEAP;
		this.#triesLeft = Math.max(1, this.#triesLeft);
		this.tryAgain();
	}

	private finish(answer: Answer | undefined): void {
		this.#report = this.#frame = undefined;
		this.#options.onAnswer(answer);
	}
}
