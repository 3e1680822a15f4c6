import type { Packet } from "signalbox/radio/radio";
import { randomFraction } from "signalbox/system/entropy";
import { backOff, unansweredAhead } from "./adr";
import {
	type DataFrame,
	Flag,
	FRAME_OVERHEAD,
	FrameCodec,
	MAX_OPTIONS_LENGTH,
} from "./data-frames";
import { LoRaWanError } from "./errors";
import { uplinkAirtime } from "./exchange";
import { decodeDownlink, encodeUplink, type UplinkCommand, uplinkLength } from "./mac-codec";
import { applyCommands, DeviceClass, type ForcedRejoin, type MacContext } from "./mac-commands";
import type { LoRaWanOptions, UplinkOptions, UplinkResult } from "./options";
import { type DataRate, maxDownlinkPayload } from "./region";
import { linkParametersOf, maxPayload, type Session } from "./session";
import type { SessionStore } from "./session-store";
import type { Transmitter } from "./transmitter";

export interface Message {
	readonly port: number;
	readonly payload: Uint8Array;
	readonly confirmed: boolean;
	readonly stamp?: UplinkOptions["stamp"];
}

/** What class B adds to uplinks, and needs of downlinks. */
export interface ClassBSide {
	readonly isClassB: boolean;
	readonly commands: readonly UplinkCommand[];
	onTime(unixMs: number): void;
}

/** What a conversation holds in RAM alone. A power cut loses it, and a deep sleep need not. */
export interface Progress {
	fCntUp: number;
	/** Counters reserved at the last write to flash. */
	reserved: number;
	/** MAC commands for the next uplink. */
	answers: readonly UplinkCommand[];
	requests: readonly UplinkCommand[];
	/** The counter of a confirmed downlink that the next uplink acknowledges. */
	toAcknowledge: number | null;
}

/** Counters are reserved in flash, in blocks that grow while the power holds. */
const FIRST_COUNTER_BLOCK = 64;
const LARGEST_COUNTER_BLOCK = 512;
const LAST_COUNTER = 0xffffffff;

/** The data frames of one session: counters, MAC commands, repeats and acknowledgements. */
export class Conversation {
	readonly session: Session;
	readonly progress: Progress;
	/** The network has more to send, or waits for an acknowledgement. */
	wantsUplink = false;
	forcedRejoin: ForcedRejoin | undefined;
	lastHeard: Pick<Packet, "rssi" | "snr"> | undefined;
	classB: ClassBSide | undefined;
	readonly #options: LoRaWanOptions;
	readonly #store: SessionStore;
	readonly #codec: FrameCodec;
	readonly #isAbp: boolean;

	constructor(options: LoRaWanOptions, store: SessionStore, session: Session, progress?: Progress) {
		this.#options = options;
		this.#store = store;
		this.#codec = new FrameCodec(session);
		this.#isAbp = "devAddr" in options.keys;
		this.session = session;
		this.progress = progress ?? {
			fCntUp: session.fCntUpUnused,
			reserved: 0,
			answers: session.sticky,
			requests: [],
			toAcknowledge: null,
		};
	}

	/** The most that an uplink holds at the present data rate. */
	get maxPayload(): number {
		const { region, radio } = this.#options;
		const isFsk = region.dataRates[this.session.dataRate]?.spreadingFactor === 0;
		const most = maxPayload(region, this.session);
		return isFsk ? Math.min(most, radio.traits.maxFskLength - FRAME_OVERHEAD) : most;
	}

	/** Bytes of MAC commands that wait for an uplink. */
	get commandLength(): number {
		return lengthOf(this.commands);
	}

	get isSpent(): boolean {
		return this.progress.fCntUp > LAST_COUNTER;
	}

	/** Whether the commands can travel beside such a payload. */
	fitsCommands(payloadLength: number): boolean {
		return this.commandLength <= Math.min(MAX_OPTIONS_LENGTH, this.maxPayload - payloadLength);
	}

	/** Sends a message, or the MAC commands alone, as often as the network has asked. */
	send(
		transmitter: Transmitter,
		message: Message | undefined,
		onDone: (result: UplinkResult) => void,
	): void {
		const { session, progress } = this;
		const link = linkParametersOf(session);
		const confirmed = message?.confirmed ?? false;
		const confFCnt = progress.toAcknowledge ?? 0;
		const length =
			FRAME_OVERHEAD +
			Math.min(this.maxPayload, this.commandLength + (message?.payload.length ?? 0));
		let frame: DataFrame | undefined;
		let answer: DataFrame | undefined;
		let repeats = message?.stamp ? 1 : session.transmissions;

		const transmit = (delay: number): void =>
			transmitter.start({
				link,
				length,
				delay,
				build: (channel) => {
					const rate = this.#options.region.dataRates[link.dataRate] as DataRate;
					message?.stamp?.(message.payload, uplinkAirtime(rate, length));
					frame ??= this.nextFrame(message);
					return this.#codec.encodeUplink(frame, { confFCnt, dataRate: link.dataRate, channel });
				},
				accept: (packet, rate, uplinkEnd) => {
					answer = this.receive(packet, rate, uplinkEnd);
					return answer !== undefined;
				},
				onDone: (error) => {
					const acknowledged = confirmed && ((answer?.flags ?? 0) & Flag.ack) !== 0;
					if (!error && !answer && --repeats > 0) return transmit(1000 + 2000 * randomFraction());
					if (frame && !answer) this.backOff();
					if (error) onDone({ outcome: "failed", error });
					else if (confirmed) onDone({ outcome: acknowledged ? "acknowledged" : "unacknowledged" });
					else onDone({ outcome: "sent" });
				},
			});
		this.wantsUplink = false;
		transmit(0);
	}

	/**
	 * Acts on a downlink that is ours and new, and returns it. `uplinkEnd` is given in a class A
	 * window.
	 */
	receive({ bytes, rssi, snr }: Packet, rate: DataRate, uplinkEnd?: number): DataFrame | undefined {
		const { session, progress } = this;
		const options = this.#options;
		const longest = maxDownlinkPayload(options.region, rate, session.downlinkDwell);
		if (bytes.length > FRAME_OVERHEAD + longest) return undefined;
		const frame = this.#codec.decodeDownlink(bytes, session, progress.fCntUp - 1);
		if (!frame) return undefined;
		const classA = uplinkEnd !== undefined;
		const commands = frame.port === 0 ? frame.payload : frame.options;
		// LoRaWAN 1.0.4, section 15: a class B or C downlink with MAC commands is discarded.
		if (!classA && session.minor === 0 && commands.length > 0) return undefined;

		const draft = { ...session, [this.#codec.counterFor(frame.port)]: frame.fCnt + 1 };
		if (classA) Object.assign(draft, { unanswered: 0, sticky: [] });
		const context: MacContext = { options, session: draft, snr, answers: [] };
		const counted = JSON.stringify({ ...draft, sticky: session.sticky });
		if (commands.length > 0) applyCommands(decodeDownlink(commands), context);
		try {
			// Stored first, or it could be replayed after a reboot. An empty one does no harm then.
			const isEmpty =
				!frame.confirmed && !frame.port && commands.length === 0 && !(frame.flags & Flag.ack);
			if (JSON.stringify(draft) !== counted) this.#store.save(draft);
			else if (!isEmpty || (classA && this.isJustSwitchedOn)) this.#store.saveCounters(draft);
		} catch (error) {
			options.onError?.(error as LoRaWanError);
			return undefined;
		}

		Object.assign(session, draft);
		progress.answers = classA || commands.length > 0 ? context.answers : progress.answers;
		if (frame.confirmed) progress.toAcknowledge = frame.fCnt;
		this.wantsUplink ||= classA ? (frame.flags & Flag.pending) !== 0 : frame.confirmed;
		this.forcedRejoin = context.forcedRejoin ?? this.forcedRejoin;
		this.lastHeard = { rssi, snr };

		if (context.linkCheck) options.onLinkCheck?.(context.linkCheck);
		if (context.time && classA) {
			const now = context.time + options.clock.now() - uplinkEnd;
			this.classB?.onTime(now);
			options.onTime?.(now);
		}
		if (frame.flags & Flag.ack) options.onAcknowledged?.(frame.port);
		const { port, payload, confirmed } = frame;
		if (port) options.onDownlink?.({ port, payload, rssi, snr, confirmed });
		return frame;
	}

	/** The session has come through a power cut lately, so the next may be near. */
	private get isJustSwitchedOn(): boolean {
		const isFirstBlock = this.progress.reserved === FIRST_COUNTER_BLOCK;
		return isFirstBlock && this.session.fCntUpUnused > FIRST_COUNTER_BLOCK;
	}

	/** LoRaWAN 1.1: the network has not confirmed the class that the owner wants. */
	private get announcesClass(): boolean {
		const { classC, minor } = this.session;
		return minor === 1 && classC !== (this.#options.classC === true);
	}

	/** Each source is left alone while it is empty, as it is for most uplinks. */
	private get commands(): readonly UplinkCommand[] {
		const { answers, requests } = this.progress;
		let commands = answers;
		if (!this.session.confirmed)
			commands = [{ name: this.#isAbp ? "ResetInd" : "RekeyInd", minor: 1 }, ...commands];
		if (this.announcesClass) {
			const deviceClass = this.#options.classC ? DeviceClass.c : DeviceClass.a;
			commands = [...commands, { name: "DeviceModeInd", deviceClass }];
		}
		if (this.classB) {
			const isNew = ({ name }: UplinkCommand): boolean =>
				!requests.some((one) => one.name === name);
			commands = commands.concat(this.classB.commands.filter(isNew));
		}
		return requests.length > 0 ? commands.concat(requests) : commands;
	}

	private nextFrame(message: Message | undefined): DataFrame {
		const { session, progress } = this;
		if (this.isSpent) throw new LoRaWanError("not-joined", "the session's counters are used up");
		if (progress.fCntUp >= session.fCntUpUnused) this.reserveCounters();
		if (this.isJustSwitchedOn) this.saveUnanswered();

		// Commands that do not fit are dropped whole. The network asks again.
		const onPortZero = !message && this.commandLength > MAX_OPTIONS_LENGTH;
		const room = this.maxPayload - (message?.payload.length ?? 0);
		let fitting = this.commands;
		const limit = onPortZero ? room : Math.min(room, MAX_OPTIONS_LENGTH);
		while (fitting.length > 0 && lengthOf(fitting) > limit) fitting = fitting.slice(0, -1);
		const empty = new Uint8Array(0);
		const commands = fitting.length > 0 ? encodeUplink(fitting) : empty;

		const adr = this.#options.dataRate === undefined;
		let flags = adr ? Flag.adr : 0;
		if (adr && session.unanswered >= session.adrAckLimit) flags |= Flag.adrAckRequest;
		if (progress.toAcknowledge !== null) flags |= Flag.ack;
		if (this.classB?.isClassB) flags |= Flag.classB;
		progress.answers = session.sticky;
		progress.requests = [];
		progress.toAcknowledge = null;
		session.unanswered++;
		return {
			confirmed: message?.confirmed ?? false,
			flags,
			fCnt: progress.fCntUp++,
			options: onPortZero ? empty : commands,
			port: onPortZero ? 0 : message?.port,
			payload: onPortZero ? commands : (message?.payload ?? empty),
		};
	}

	private reserveCounters(): void {
		const { session, progress } = this;
		const reserved = Math.min(4 * progress.reserved || FIRST_COUNTER_BLOCK, LARGEST_COUNTER_BLOCK);
		const fCntUpUnused = progress.fCntUp + reserved;
		if (this.#isAbp) this.#store.saveAbpCounter(session.id, fCntUpUnused);
		else this.#store.saveCounters({ ...session, fCntUpUnused });
		session.fCntUpUnused = fCntUpUnused;
		progress.reserved = reserved;
	}

	/**
	 * A board that is on for a few uplinks at a time must still count its way to a back-off. The count
	 * is stored at the 1st, 2nd, 4th, 8th… uplink, with half of those that may follow before the next.
	 */
	private saveUnanswered(): void {
		const { session, progress } = this;
		const nth = progress.fCntUp + 1 - (session.fCntUpUnused - FIRST_COUNTER_BLOCK);
		const isPowerOfTwo = (nth & (nth - 1)) === 0;
		if (!isPowerOfTwo || nth === FIRST_COUNTER_BLOCK) return;
		this.#store.saveCounters({ ...session, unanswered: unansweredAhead(session, nth >> 1) });
	}

	private backOff(): void {
		try {
			if (backOff(this.session, this.#options)) this.#store.save(this.session);
		} catch (error) {
			this.#options.onError?.(error as LoRaWanError);
		}
	}
}

function lengthOf(commands: readonly UplinkCommand[]): number {
	let length = 0;
	for (let index = 0; index < commands.length; index++) length += uplinkLength(commands[index]);
	return length;
}
