// An end-device has two states at a time. The first is its activation (LoRaWAN 1.0.4, section 6):
//
//   not-activated ──join()──▶ joining ──Join-Accept──▶ activated ◀── ABP, or a stored session
//                              │   ▲                    │    │  ▲
//                   no answer: └───┤                    │    └──┘ a Rejoin-Request or tryJoin() is answered
//                   back off       └────────────────────┘
//                                  joinAgain(), counters used up, or RekeyInd never confirmed
//
// The second is the phase of its class A exchange (section 3.3), for a Join-Request as for an uplink:
//
//   idle ─▶ waiting-to-send ─▶ transmitting ─▶ receive-delay-1 ─▶ rx1 ─▶ receive-delay-2 ─▶ rx2
//    ▲       duty cycle, or                                        │                         │
//    │       a taken channel                          a frame for us                         │
//    └─────────────────────────────────────────────────────────────┴─────────────────────────┘
//
// A class C device listens while it is idle, waits to send, or is in a receive delay. A class B
// device opens its windows while it is idle or waits to send: see class-b.ts.

import { Alarm } from "signalbox/system/clock";
import { abpSession, fingerprint, resetAbpSession } from "./activation";
import { adaptToChannels } from "./adr";
import { subBandCount } from "./channels";
import { checkPingPeriodicity } from "./class-b";
import { Conversation, type Message, type Progress } from "./conversation";
import { FRAME_OVERHEAD } from "./data-frames";
import { LoRaWanError } from "./errors";
import { uplinkAirtime } from "./exchange";
import { Joiner, type JoinProgress } from "./joiner";
import { Listening } from "./listening";
import type { UplinkCommand } from "./mac-codec";
import type {
	LiveOptions,
	LoRaWanOptions,
	LoRaWanStatus,
	UplinkOptions,
	UplinkResult,
} from "./options";
import type { DataRate } from "./region";
import { nextRejoinAt, type RejoinSchedule, takeRejoin } from "./rejoin-schedule";
import { downlinkCount, type Session } from "./session";
import { SessionStore } from "./session-store";
import { describeSession } from "./status";
import { resumedProgress, type SuspendedDevice, suspendedSession } from "./suspended";
import { type Phase, Transmitter } from "./transmitter";

export type { SuspendedDevice };

type Activation =
	| { readonly state: "not-activated" }
	| { readonly state: "joining"; readonly progress: JoinProgress }
	| { readonly state: "activated"; readonly conversation: Conversation };

const NOT_ACTIVATED: Activation = Object.freeze({ state: "not-activated" });
const STATUS_STATES = Object.freeze({
	"not-activated": "idle",
	joining: "joining",
	activated: "joined",
} as const);
const NEVER = Number.POSITIVE_INFINITY;
const BUSY_WAIT_MS = 1000;
/** Empty uplinks in a row that a network with more to send may draw from the device. */
const MAX_FOLLOW_UPS = 16;
const LAST_PORT = 223;

/** A LoRaWAN 1.0.4 or 1.1 end-device of class A, B or C. It needs a radio that is ready. */
export class LoRaWanDevice {
	readonly #options: LoRaWanOptions;
	readonly #store: SessionStore;
	readonly #owner: string;
	readonly #transmitter: Transmitter;
	readonly #joiner: Joiner | undefined;
	readonly #alarm = new Alarm(this.work, this);
	#activation = NOT_ACTIVATED;
	/** Those that the present session took. */
	#joinAttempts = 0;
	#rejoins: RejoinSchedule = { lastAt: 0, lastFCnt: 0 };
	#waiting: (Message & UplinkOptions & { flushed?: boolean }) | undefined;
	#followUps = 0;
	#justJoined = false;
	#triesJoin = false;

	constructor(options: LoRaWanOptions, suspended?: SuspendedDevice) {
		const { region, subBand = 0, keys } = options;
		if (region.channels.kind === "fixed" && subBand > subBandCount(region)) {
			throw new RangeError(
				`${region.name} has sub-bands 1 to ${subBandCount(region)}, not ${subBand}`,
			);
		}
		this.#options = options;
		this.#store = new SessionStore(options.store);
		this.#owner = `${region.name}/${subBand}/${fingerprint(options)}`;
		this.#transmitter = new Transmitter(options);
		if (!("devAddr" in keys)) {
			this.#joiner = new Joiner(options, keys, this.#store, {
				owner: this.#owner,
				onSession: (session, { rssi, snr }) => {
					this.adopt(session).lastHeard = { rssi, snr };
					this.#justJoined = true;
				},
				onDone: (error) => this.onJoinDone(error),
			});
		}
		const session =
			"devAddr" in keys
				? abpSession(options, keys, this.#store, this.#owner)
				: this.#store.load(this.#owner);
		this.resume(session, suspended?.owner === this.#owner ? suspended : undefined);
		this.configure({});
	}

	get joined(): boolean {
		return this.#activation.state === "activated";
	}

	get activation(): Activation["state"] {
		return this.#activation.state;
	}

	get phase(): Phase {
		return this.#transmitter.phase;
	}

	get status(): LoRaWanStatus {
		const status = {
			state: STATUS_STATES[this.#activation.state],
			joinAttempts: this.joining?.attempts ?? this.#joinAttempts,
			...describeSession(this.#options.region, this.conversation),
		};
		const beacon = this.listening?.beacon;
		return beacon ? { ...status, beacon } : status;
	}

	/** The same as in `status`, without the work of making the rest. */
	get fCntDown(): number {
		const conversation = this.conversation;
		return conversation ? downlinkCount(conversation.session) : 0;
	}

	/** The longest payload that `send` takes. MAC commands that leave no room for it go first. */
	get maxPayload(): number {
		return this.requireSession().maxPayload;
	}

	/** The longest payload that the next uplink holds beside its MAC commands. */
	get payloadRoom(): number {
		const conversation = this.requireSession();
		const { maxPayload, commandLength } = conversation;
		return conversation.fitsCommands(0) ? maxPayload - commandLength : maxPayload;
	}

	/** Milliseconds for which the device has nothing of its own to do; Infinity if nothing is planned. */
	get idleFor(): number {
		if (this.#transmitter.busy || this.#waiting) return 0;
		return Math.max(0, this.nextWorkAt - this.#options.clock.now());
	}

	/** Milliseconds for which a long turn of the event loop would spoil no window. */
	get quietFor(): number {
		const isExchanging = this.phase !== "idle" && this.phase !== "waiting-to-send";
		return isExchanging ? 0 : (this.listening?.quietFor ?? NEVER);
	}

	/** Writes the changes into the options. Call it too when a multicast session or the time has changed. */
	configure(changes: LiveOptions): void {
		checkPingPeriodicity(
			this.#options.region,
			changes.pingPeriodicity ?? this.#options.pingPeriodicity,
		);
		const { classC, pingPeriodicity, multicast } = Object.assign(this.#options, changes);
		if (classC || pingPeriodicity !== undefined || multicast)
			this.#transmitter.listener ??= new Listening(this.#options, this.#transmitter, () =>
				this.plan(),
			);
		this.listening?.follow(this.conversation);
		this.#transmitter.retune();
		this.#alarm.set(0);
	}

	/** Leaves the radio to a test, until the returned function is called. An uplink under way fails. */
	lendRadio(): () => void {
		this.#transmitter.lend();
		this.settle({ outcome: "failed", error: new LoRaWanError("busy", "the radio is under test") });
		return () => {
			this.#transmitter.stop();
			this.configure({});
		};
	}

	/** Sends Join-Requests, ever more slowly, until one is accepted. With a session, it does nothing. */
	join(): void {
		if (this.#activation.state !== "not-activated") return;
		const now = this.#options.clock.now();
		this.#activation = { state: "joining", progress: { startedAt: now, attempts: 0, nextAt: now } };
		this.#alarm.set(0);
	}

	/** Drops the session and joins anew, for a network that has forgotten the device. */
	joinAgain(): void {
		if (!this.#joiner) throw new LoRaWanError("unsupported", "an ABP device does not join");
		this.#store.forget();
		this.#transmitter.stop();
		this.#activation = NOT_ACTIVATED;
		this.configure({});
		this.join();
		this.settle({ outcome: "failed", error: notJoined() });
	}

	/**
	 * For an ABP device whose network has reset it: all that the network has set is forgotten. The uplink
	 * counter goes on, and the downlink counters start again unless they are kept.
	 */
	resetSession({ keepsCounters = false } = {}): void {
		const { keys } = this.#options;
		if (!("devAddr" in keys))
			throw new LoRaWanError("unsupported", "an OTAA device joins again instead");
		const { nFCntDown, aFCntDown } = this.requireSession().session;
		const counters = keepsCounters ? { nFCntDown, aFCntDown } : {};
		const session = resetAbpSession(this.#options, keys, this.#store, this.#owner, counters);
		this.#transmitter.stop();
		this.adopt(session);
		this.configure({});
		this.settle({
			outcome: "failed",
			error: new LoRaWanError("not-joined", "the session was reset"),
		});
	}

	/** Sends one Join-Request. The session goes on unless it is answered. */
	tryJoin(): void {
		this.requireSession();
		if (!this.#joiner) throw new LoRaWanError("unsupported", "an ABP device does not join");
		this.#triesJoin = true;
		this.#alarm.set(0);
	}

	/** Sends one LoRaWAN 1.1 Rejoin-Request. The session goes on unless it is answered. */
	rejoin(type: 0 | 1 | 2): void {
		const { session } = this.requireSession();
		if (!this.#joiner || session.minor === 0) {
			throw new LoRaWanError("unsupported", "rejoining needs an OTAA session of LoRaWAN 1.1");
		}
		this.#rejoins.forced = { type, dataRate: session.dataRate, retries: 0, period: 0, at: 0 };
		this.#alarm.set(0);
	}

	/** Milliseconds until `send` takes a payload of this length. */
	waitFor(payloadLength: number): number {
		const { session, commandLength, maxPayload } = this.requireSession();
		const length = FRAME_OVERHEAD + Math.min(maxPayload, payloadLength + commandLength);
		const busy = this.#transmitter.busy || this.#waiting;
		return Math.max(busy ? BUSY_WAIT_MS : 0, this.#transmitter.waitFor(session, length));
	}

	/** Sends an uplink, or throws a LoRaWanError that says why not. */
	send(port: number, payload: Uint8Array, options: UplinkOptions = {}): void {
		this.checkLength(payload);
		const lastPort = this.#options.underTest ? LAST_PORT + 1 : LAST_PORT;
		if (!Number.isInteger(port) || port < 1 || port > lastPort) {
			throw new LoRaWanError("bad-port", `the port must be from 1 to ${lastPort}, not ${port}`);
		}
		if (this.#transmitter.busy || this.#waiting) {
			throw new LoRaWanError("busy", "the last uplink is still under way");
		}
		const seconds = Math.ceil(this.waitFor(payload.length) / 1000);
		if (seconds > 0)
			throw new LoRaWanError("duty-cycle", `the duty cycle allows the next uplink in ${seconds} s`);
		this.#waiting = {
			...options,
			port,
			payload: new Uint8Array(payload),
			confirmed: options.confirmed ?? false,
		};
		this.#followUps = 0;
		this.#alarm.set(0);
	}

	/** The next uplink asks; `onLinkCheck` gets the answer. */
	requestLinkCheck(): void {
		this.request({ name: "LinkCheckReq" });
	}

	/** The next uplink asks; `onTime` gets the answer. LoRaWAN 1.0.2 networks do not know it. */
	requestTime(): void {
		this.request({ name: "DeviceTimeReq" });
	}

	/** Closes the device before a deep sleep. With the result, it goes on without a write to flash. */
	suspend(): SuspendedDevice {
		const conversation = this.conversation;
		const session = conversation && suspendedSession(conversation);
		this.close();
		const { silentUntil } = this.#transmitter;
		return {
			owner: this.#owner,
			silentUntil,
			joining: this.joining,
			rejoins: this.#rejoins,
			session,
		};
	}

	/** Stops all activity. The radio is left to its owner. */
	close(): void {
		this.#alarm.cancel();
		this.#transmitter.stop();
	}

	private get listening(): Listening | undefined {
		return this.#transmitter.listener as Listening | undefined;
	}

	private get conversation(): Conversation | undefined {
		const activation = this.#activation;
		return activation.state === "activated" ? activation.conversation : undefined;
	}

	private get joining(): JoinProgress | undefined {
		const activation = this.#activation;
		return activation.state === "joining" ? activation.progress : undefined;
	}

	/** When the device next has a frame of its own to send. */
	private get nextWorkAt(): number {
		const activation = this.#activation;
		if (activation.state === "not-activated") return NEVER;
		if (activation.state === "joining") return activation.progress.nextAt;
		if (this.#triesJoin) return 0;
		const { conversation } = activation;
		if (!conversation.wantsUplink) return this.nextRejoinAt(conversation);
		const followsUp =
			this.#followUps < MAX_FOLLOW_UPS || conversation.progress.toAcknowledge !== null;
		return followsUp ? 0 : this.nextRejoinAt(conversation);
	}

	private resume(session: Session | undefined, suspended: SuspendedDevice | undefined): void {
		const { progress, ...counters } = suspended?.session ?? {};
		if (session) {
			const continues = suspended?.session?.id === session.id;
			adaptToChannels(session, this.#options);
			this.adopt(
				continues ? { ...session, ...counters } : session,
				continues && progress ? resumedProgress(progress) : undefined,
			);
		}
		if (suspended) {
			if (!session && suspended.joining)
				this.#activation = { state: "joining", progress: suspended.joining };
			this.#rejoins = suspended.rejoins;
			this.#transmitter.silentUntil = suspended.silentUntil;
		} else if (session?.dutyExponent) {
			// A reboot must not cut short the silence that the network has asked for.
			const airtime = uplinkAirtime(this.rate(session.dataRate), FRAME_OVERHEAD);
			this.#transmitter.silentUntil =
				this.#options.clock.now() + airtime * 2 ** session.dutyExponent;
		}
	}

	private adopt(session: Session, progress?: Progress): Conversation {
		const conversation = new Conversation(this.#options, this.#store, session, progress);
		this.#joinAttempts = this.joining?.attempts ?? this.#joinAttempts;
		this.#activation = { state: "activated", conversation };
		this.listening?.follow(conversation);
		this.#triesJoin = false;
		this.#rejoins = { lastAt: this.#options.clock.now(), lastFCnt: session.fCntUpUnused };
		return conversation;
	}

	private onJoinDone(error: LoRaWanError | undefined): void {
		const joined = this.#justJoined;
		this.#justJoined = false;
		this.plan();
		if (error) this.#options.onError?.(error);
		if (joined) this.#options.onJoined?.();
	}

	private plan(): void {
		const conversation = this.conversation;
		if (conversation?.forcedRejoin && this.#joiner)
			this.#rejoins.forced = { ...conversation.forcedRejoin, at: 0 };
		if (conversation) conversation.forcedRejoin = undefined;
		this.#alarm.set(0);
		this.#options.onChanged?.();
	}

	/** Starts whatever is due, or sleeps until something is. */
	private work(): void {
		if (this.#transmitter.busy) return;
		const activation = this.#activation;
		const now = this.#options.clock.now();
		const idle = this.#waiting ? 0 : this.nextWorkAt - now;
		if (activation.state === "activated" && this.isLost(activation.conversation)) this.startOver();
		else if (idle === NEVER) return;
		else if (idle > 0) this.#alarm.set(idle);
		else if (activation.state === "joining")
			this.#transmitter.start((this.#joiner as Joiner).join(activation.progress));
		else if (activation.state === "activated") this.sendNext(activation.conversation, now);
	}

	private sendNext(conversation: Conversation, now: number): void {
		const { session, progress } = conversation;
		const joiner = this.#joiner as Joiner;
		if (this.#triesJoin) {
			this.#triesJoin = false;
			const once = { startedAt: now, attempts: 0, nextAt: now };
			this.#transmitter.start(joiner.join(once, session.dataRate));
		} else if (this.nextRejoinAt(conversation) <= now) {
			const { type, dataRate } = takeRejoin(this.#rejoins, now, progress.fCntUp);
			this.#transmitter.start(joiner.rejoin(session, type, dataRate));
		} else this.sendUplink(conversation);
	}

	private nextRejoinAt({ session, progress }: Conversation): number {
		return this.#joiner ? nextRejoinAt(this.#rejoins, session, progress.fCntUp) : NEVER;
	}

	/** LoRaWAN 1.1, 5.10: a session that the network never confirms is given up. */
	private isLost({ session, isSpent }: Conversation): boolean {
		if (!this.#joiner) return false;
		return isSpent || (!session.confirmed && session.unanswered >= session.adrAckLimit);
	}

	private startOver(): void {
		try {
			this.joinAgain();
		} catch (error) {
			this.settle({ outcome: "failed", error: error as LoRaWanError });
		}
	}

	private sendUplink(conversation: Conversation): void {
		const waiting = this.#waiting;
		// Answers that do not fit beside the payload go first, in a frame of their own.
		if (!waiting || (!waiting.flushed && !conversation.fitsCommands(waiting.payload.length))) {
			if (waiting) waiting.flushed = true;
			else this.#followUps++;
			conversation.send(this.#transmitter, undefined, (result) => {
				this.plan();
				if (result.outcome === "failed") this.#options.onError?.(result.error);
			});
			return;
		}
		try {
			// The data rate may have fallen since the payload was taken.
			this.checkLength(waiting.payload);
			conversation.send(this.#transmitter, waiting, (result) => this.settle(result));
		} catch (error) {
			this.settle({ outcome: "failed", error: error as LoRaWanError });
		}
	}

	private settle(result: UplinkResult): void {
		const waiting = this.#waiting;
		this.#waiting = undefined;
		if (waiting?.onDone) waiting.onDone(result);
		else if (waiting && result.outcome === "failed") this.#options.onError?.(result.error);
		this.plan();
	}

	private request(command: UplinkCommand): void {
		const { progress } = this.requireSession();
		if (!progress.requests.some(({ name }) => name === command.name))
			progress.requests = [...progress.requests, command];
	}

	private checkLength({ length }: Uint8Array): void {
		const { maxPayload, session } = this.requireSession();
		if (length <= maxPayload) return;
		const message = `${length} bytes are too long for DR${session.dataRate}, which holds ${maxPayload}`;
		throw new LoRaWanError("too-long", message);
	}

	private requireSession(): Conversation {
		const activation = this.#activation;
		if (activation.state !== "activated") throw notJoined();
		return activation.conversation;
	}

	private rate(dataRate: number): DataRate {
		return this.#options.region.dataRates[dataRate] as DataRate;
	}
}

function notJoined(): LoRaWanError {
	return new LoRaWanError("not-joined", "the device has not joined yet");
}
