import type { Packet, Reception } from "signalbox/radio/radio";
import { symbolTime } from "signalbox/radio/time-on-air";
import { Alarm } from "signalbox/system/clock";
import { BEACON_PERIOD_MS, type PingPlan } from "./beacon";
import { ClassB, type Window } from "./class-b";
import type { ClassBSide, Conversation } from "./conversation";
import { radioSettings, type Tuning } from "./exchange";
import { toGpsTime } from "./gps-time";
import type { UplinkCommand } from "./mac-codec";
import type { BeaconStatus, LoRaWanOptions, MulticastSession } from "./options";
import type { BeaconPlan, DataRate } from "./region";
import type { Listener, Transmitter } from "./transmitter";

/** The board's time may be a second off, so a class C session is joined early and left late. */
const SESSION_MARGIN_MS = 2000;
/** The beacon must have been found when a class B session starts. */
const BEACON_LEAD_MS = 3 * BEACON_PERIOD_MS;
/** The radio waits for 1,023 symbols at most. A longer window is several in a row. */
const LONGEST_WAIT_SYMBOLS = 1000;
const NEVER = Number.POSITIVE_INFINITY;
const FSK_WAIT_MS = 10_000;
const OPEN_WINDOW_HOLD_MS = 50;
/** For the frame that may come in a slot, when an uplink waits for the gap after it. */
const FRAME_ALLOWANCE_MS = 500;
/** Unanswered requests get uplinks of their own after these pauses, and then wait for the next report. */
const ASKING_PAUSES_MS = Object.freeze([60_000, 120_000, 600_000]);

/** What the radio does between uplinks in classes B and C, and for multicast. */
export class Listening implements Listener, ClassBSide {
	/** Undefined while the device has no session. */
	#conversation: Conversation | undefined;
	readonly #options: LoRaWanOptions;
	readonly #transmitter: Transmitter;
	readonly #onChanged: () => void;
	readonly #alarm = new Alarm(this.onAlarm, this);
	#classB: ClassB | undefined;
	#window: Window | undefined;
	#isOpen = false;
	/** The GPS time of the last window that is over. */
	#doneUntil = 0;
	#wasClassB = false;
	#asking: { readonly count: number; readonly nextAt: number } | undefined;

	constructor(options: LoRaWanOptions, transmitter: Transmitter, onChanged: () => void) {
		this.#options = options;
		this.#transmitter = transmitter;
		this.#onChanged = onChanged;
	}

	get beacon(): BeaconStatus | undefined {
		return this.#classB?.status;
	}

	get isClassB(): boolean {
		return this.#classB?.isInStep === true && this.ownPings !== undefined;
	}

	get commands(): UplinkCommand[] {
		const { pingPeriodicity: periodicity } = this.#options;
		const commands: UplinkCommand[] = [];
		if (periodicity !== undefined && !this.ownPings)
			commands.push({ name: "PingSlotInfoReq", periodicity });
		if (this.#classB?.knowsTime === false) commands.push({ name: "DeviceTimeReq" });
		return commands;
	}

	/** Milliseconds until a long turn could spoil a window. */
	get quietFor(): number {
		const window = this.#window;
		if (!window || (this.#isOpen && !window.isBeacon)) return NEVER;
		return Math.max(0, window.opensAt - this.#options.clock.now());
	}

	follow(conversation: Conversation | undefined): void {
		this.#conversation = conversation;
		if (conversation) conversation.classB = this;
	}

	onTime(unixMs: number): void {
		this.#classB?.tell(toGpsTime(unixMs));
	}

	tuning(): Tuning | undefined {
		const session = this.#conversation?.session;
		if (!session) return undefined;
		const { region, classC } = this.#options;
		const own = classC && { frequency: session.rx2Frequency, dataRate: session.rx2DataRate };
		const shared = this.sessionsWithin(SESSION_MARGIN_MS).find(isClassC);
		const { frequency, dataRate } = shared ?? (own || {});
		if (frequency) return { frequency, rate: region.dataRates[dataRate as number] as DataRate };
		return this.#classB?.knowsTime === false ? this.#classB.searchTuning(session) : undefined;
	}

	accept(packet: Packet, rate: DataRate): boolean {
		const tuning = this.#isOpen ? this.#window?.tuning : this.tuning();
		if (tuning?.framing) {
			const isBeacon = this.#classB?.hear(packet, tuning, this.#window?.time) === true;
			if (isBeacon && !this.#isOpen) this.#transmitter.rest();
			return isBeacon;
		}
		if (this.#options.multicast?.receive(packet)) return true;
		const isOurs = this.#conversation?.receive(packet, rate) !== undefined;
		if (isOurs) this.#onChanged();
		return isOurs;
	}

	pause(): void {
		this.#alarm.cancel();
		this.#window = undefined;
		this.#isOpen = false;
	}

	plan(): void {
		const conversation = this.#conversation;
		const { clock, pingPeriodicity } = this.#options;
		this.pause();
		if (!conversation) return;
		const isShared = !this.sessionsWithin(BEACON_LEAD_MS).every(isClassC);
		const isStarting = isShared && !this.#classB;
		if (isShared || pingPeriodicity !== undefined) this.#classB ??= new ClassB(this.#options);
		else this.#classB = undefined;
		// The network learns of class B from an uplink, and tells the time in answer to one.
		if (this.mustAskAgain() || isStarting || this.isClassB !== this.#wasClassB) {
			this.#wasClassB = this.isClassB;
			conversation.wantsUplink = true;
			this.#onChanged();
		}
		this.#window = this.windowAfter(this.#doneUntil);
		const nextAt = Math.min(this.#window?.opensAt ?? NEVER, this.#asking?.nextAt ?? NEVER);
		const delay = Math.min(nextAt - clock.now(), this.untilSessionsChange);
		if (delay < NEVER) this.#alarm.set(delay);
	}

	/** An uplink waits for a gap between ping slots. Where they leave none, it spares only the beacon. */
	holdFor(duration: number): number {
		const next = this.#window;
		if (!next || !this.#conversation) return 0;
		if (this.#isOpen) return OPEN_WINDOW_HOLD_MS;
		const now = this.#options.clock.now();
		if (next.opensAt - now >= duration) return 0;
		const gap = (this.windowAfter(next.time) as Window).opensAt - next.closesAt;
		if (next.isBeacon || gap >= duration + FRAME_ALLOWANCE_MS) return next.closesAt - now;
		const beacon = this.#classB?.nextBeacon(this.#conversation.session, next.time) as Window;
		return beacon.opensAt - now < duration ? beacon.closesAt - now : 0;
	}

	/** Undefined until the network has confirmed the periodicity. */
	private get ownPings(): PingPlan | undefined {
		const { region, pingPeriodicity: periodicity } = this.#options;
		const { devAddr: address = 0, classB } = this.#conversation?.session ?? {};
		if (periodicity === undefined || classB?.periodicity !== periodicity) return undefined;
		const { pingFrequency = 0, pingDataRate = (region.beacon as BeaconPlan).dataRate } = classB;
		return { address, periodicity, frequency: pingFrequency, dataRate: pingDataRate };
	}

	private get untilSessionsChange(): number {
		const { sessions = [], gpsNow = 0 } = this.#options.multicast ?? {};
		const changes = sessions.flatMap((session) => [
			session.startsAt - (isClassC(session) ? SESSION_MARGIN_MS : BEACON_LEAD_MS),
			session.endsAt + SESSION_MARGIN_MS,
		]);
		return Math.min(...changes.map((time) => time - gpsNow).filter((delay) => delay > 0));
	}

	private mustAskAgain(): boolean {
		const now = this.#options.clock.now();
		const former = this.#asking;
		if (this.commands.length === 0) this.#asking = undefined;
		else if (!former || now >= former.nextAt) {
			const count = former ? former.count + 1 : 0;
			this.#asking = { count, nextAt: now + (ASKING_PAUSES_MS[count] ?? NEVER) };
			return count > 0;
		}
		return false;
	}

	/** Those that are running, or start within `lead` ms. */
	private sessionsWithin(lead: number): MulticastSession[] {
		const { sessions = [], gpsNow = 0 } = this.#options.multicast ?? {};
		return sessions.filter(
			({ startsAt, endsAt }) => startsAt - lead <= gpsNow && gpsNow < endsAt + SESSION_MARGIN_MS,
		);
	}

	/** A group's slot goes before the device's own at the same time. */
	private windowAfter(time: number): Window | undefined {
		if (!this.#classB || !this.#conversation) return undefined;
		// The next slot is looked for a period ahead at most.
		const shared = this.sessionsWithin(BEACON_PERIOD_MS).filter((session) => !isClassC(session));
		const pings = [...(shared as PingPlan[]), this.ownPings].filter((ping) => ping !== undefined);
		return this.#classB.nextWindow(this.#conversation.session, pings, time);
	}

	private onAlarm(): void {
		const window = this.#window;
		const { clock, radio } = this.#options;
		if (!window || clock.now() < window.opensAt) {
			this.#transmitter.rest();
			return;
		}
		this.#isOpen = true;
		radio.configure(radioSettings(window.tuning, false));
		this.listen(window);
	}

	private listen(window: Window): void {
		const { clock, radio } = this.#options;
		const { rate } = window.tuning;
		const longest = rate.spreadingFactor ? LONGEST_WAIT_SYMBOLS * symbolTime(rate) : FSK_WAIT_MS;
		const timeout = Math.max(1, Math.min(window.closesAt - clock.now(), longest));
		radio.receiveOnce(timeout, (reception) => this.onReception(window, reception));
	}

	private onReception(window: Window, reception: Reception): void {
		const isHeard =
			reception.outcome === "packet" && this.accept(reception.packet, window.tuning.rate);
		// Whoever was told of the packet may have closed the device.
		if (this.#window !== window) return;
		if (!isHeard && this.#options.clock.now() < window.closesAt) {
			this.listen(window);
			return;
		}
		if (window.isBeacon && !isHeard) this.#classB?.miss();
		if (window.isBeacon) this.#options.onChanged?.();
		this.#doneUntil = window.time;
		this.#transmitter.rest();
	}
}

function isClassC({ periodicity }: MulticastSession): boolean {
	return periodicity === undefined;
}
