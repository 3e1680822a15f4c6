import { Alarm } from "signalbox/system/clock";
import { describeError } from "signalbox/system/errors";
import Time from "time";
import type { Chip, ChipEvent } from "./chip";
import {
	checkRange,
	DEFAULT_RADIO_SETTINGS,
	MAX_CARRIER_MS,
	MAX_PAYLOAD_LENGTH,
	type Radio,
	type RadioCallbacks,
	type RadioHealth,
	type RadioSettings,
	type RadioTraits,
	type Reception,
	withChanges,
} from "./radio";
import { symbolTime, timeOnAir } from "./time-on-air";

export interface Operation {
	readonly kind: "send" | "single" | "continuous" | "dozing" | "detect" | "carrier";
	/** Milliseconds after its start at which the chip is looked at, if no interrupt has come. */
	readonly checkAfter: number;
	start(): void;
	/** Without an event if the operation ran out of time or the chip failed during it. */
	finish(event?: ChipEvent): void;
}

/** How long after its computed end an operation may still be under way. */
const GRACE_MS = 50;
/** How often a listening chip is checked for a brown-out or a lost interrupt. */
const WATCH_MS = 5000;
const PACKET_POLL_MS = 20;
const RETRY_MS = 10_000;
/** An interrupt that has not come this long after its event was found never will. */
const INTERRUPT_LATENESS_MS = 200;
const MAX_TIMEOUT_SYMBOLS = 1023;
const MAX_RANDOM_BYTES = 64;

/** What the drivers share: one operation at a time, a watch on the chip, and its recovery. */
export class Transceiver<C extends Chip = Chip> implements Radio {
	protected readonly chip: C;
	readonly #callbacks: RadioCallbacks;
	readonly #alarm = new Alarm(this.onAlarm, this);
	readonly #interruptOverdue = new Alarm(this.countLostInterrupt, this);
	#state: "starting" | "ready" | "recovering" | "missing" | "closed" = "starting";
	#boot: Iterator<number, void> | undefined;
	#settings = DEFAULT_RADIO_SETTINGS;
	#operation: Operation | undefined;
	/** Undefined until the chip has been told to start the operation. */
	#startedAt: number | undefined;
	#receivingSince: number | undefined;
	#resets = 0;
	#lostInterrupts = 0;

	constructor(callbacks: RadioCallbacks, openChip: (onInterrupt: () => void) => C) {
		this.#callbacks = callbacks;
		this.chip = openChip(() => {
			this.#interruptOverdue.cancel();
			if (this.#state === "ready") this.deliver(this.ask(() => this.poll()));
		});
		this.#alarm.set(0);
	}

	get traits(): RadioTraits {
		return this.chip.traits;
	}

	get health(): RadioHealth {
		return { resets: this.#resets, lostInterrupts: this.#lostInterrupts };
	}

	close(): void {
		this.#state = "closed";
		this.#alarm.cancel();
		this.#interruptOverdue.cancel();
		this.chip.close();
	}

	configure(changes: Partial<RadioSettings>): void {
		const settings = withChanges(this.#settings, changes);
		this.chip.check(settings);
		this.#settings = settings;
		this.interruptWith(() => this.chip.apply(settings));
	}

	send(payload: Uint8Array, onSent: (late: number) => void): void {
		const settings = this.#settings;
		const { maxFskLength, startUpTime, chip } = this.traits;
		const fixed = settings.implicitLength;
		if (settings.modem === "fsk") checkRange("payload length", payload.length, 1, maxFskLength);
		else checkRange("payload length", payload.length, fixed || 1, fixed || MAX_PAYLOAD_LENGTH);
		const duration = startUpTime + timeOnAir(settings, payload.length, chip);
		this.run({
			kind: "send",
			checkAfter: duration + GRACE_MS,
			start: () => this.chip.startSending(payload),
			finish: (event) => {
				if (event) this.#callbacks.onTraffic?.(payload, settings);
				onSent(this.elapsed - duration);
			},
		});
	}

	receiveOnce(timeout: number, onDone: (reception: Reception) => void): void {
		const longest = this.#settings.modem === "fsk" ? 60_000 : MAX_TIMEOUT_SYMBOLS * this.symbol;
		checkRange("timeout", Math.ceil(timeout), 1, Math.floor(longest));
		this.run({
			kind: "single",
			// An SX127x signals its time-out on DIO1, which not every board wires.
			checkAfter: this.traits.startUpTime + Math.max(timeout, 4 * this.symbol) + this.symbol + 1,
			start: () => this.chip.startReceiving(timeout),
			finish: (event) => onDone((event as Reception | undefined) ?? { outcome: "timeout" }),
		});
	}

	receive(onReception: (reception: Reception) => void): void {
		this.run({
			kind: "continuous",
			checkAfter: WATCH_MS,
			start: () => this.chip.startReceiving(),
			finish: (event) => onReception(event as Reception),
		});
	}

	detectActivity(onDone: (busy: boolean) => void): void {
		if (this.#settings.modem === "fsk") throw new Error("activity detection needs LoRa");
		if (this.isListening && this.ask(() => this.isTakingIn())) {
			onDone(true);
			return;
		}
		this.run({
			kind: "detect",
			checkAfter: this.traits.startUpTime + 6 * this.symbol + GRACE_MS,
			start: () => this.chip.startDetecting(),
			finish: (event) => onDone(event === "busy"),
		});
	}

	readRssi(): number {
		if (this.#operation?.kind !== "continuous") throw new Error("the radio must be receiving");
		// A chip that is being reset cannot vouch for a quiet channel.
		return this.ask(() => this.chip.readRssi()) ?? 0;
	}

	randomBytes(length: number): Uint8Array {
		checkRange("length", length, 1, MAX_RANDOM_BYTES);
		if (!this.isListening || this.#settings.modem === "fsk") {
			throw new Error("the radio must be receiving LoRa");
		}
		return new Uint8Array(length).map(() => this.chip.readRandomByte());
	}

	sendCarrier(duration: number, onDone: () => void): void {
		checkRange("duration", duration, 1, MAX_CARRIER_MS);
		this.run({
			kind: "carrier",
			checkAfter: duration,
			start: () => this.chip.startCarrier(),
			finish: () => onDone(),
		});
	}

	sleep(): void {
		this.interruptWith(() => this.chip.sleep());
	}

	protected run(operation: Operation): void {
		this.interruptWith(() => {
			operation.start();
			this.#startedAt = Time.ticks;
			this.#alarm.set(operation.checkAfter);
		}, operation);
	}

	private get symbol(): number {
		const settings = this.#settings;
		return settings.modem === "fsk" ? 8000 / settings.bitRate : symbolTime(settings);
	}

	private get longestPacket(): number {
		return timeOnAir({ ...this.#settings, codingRate: 8 }, MAX_PAYLOAD_LENGTH) + GRACE_MS;
	}

	private get elapsed(): number {
		return (Time.ticks - (this.#startedAt ?? Time.ticks)) | 0;
	}

	private get isListening(): boolean {
		return this.#state === "ready" && this.#operation?.kind === "continuous";
	}

	/** Ends the present operation and acts on the chip in standby, unless it is being reset. */
	private interruptWith(action: () => void, operation?: Operation): void {
		if (this.#state !== "ready" && this.#state !== "recovering") {
			throw new Error("the radio is not ready");
		}
		this.#operation = operation;
		this.#startedAt = undefined;
		this.#receivingSince = undefined;
		// As in `ask`, but without a closure, since every operation comes through here.
		if (this.#state !== "ready") return;
		try {
			this.#alarm.cancel();
			if (!this.chip.isIntact(false)) throw new Error("the chip lost its settings");
			this.chip.standby();
			action();
		} catch (error) {
			this.recoverFrom(error);
		}
	}

	/** Talks to a chip that is ready, and resets it if that fails. */
	private ask<T>(question: () => T): T | undefined {
		if (this.#state !== "ready") return undefined;
		try {
			return question();
		} catch (error) {
			this.recoverFrom(error);
			return undefined;
		}
	}

	private recoverFrom(error: unknown): void {
		this.#state = "recovering";
		this.#resets++;
		this.#alarm.set(0);
		this.#callbacks.onRecovery?.(describeError(error));
	}

	private poll(): ChipEvent | undefined {
		return this.#operation && this.chip.poll();
	}

	/** A false preamble can leave the chip claiming a packet for ever, so it is believed only so long. */
	private isTakingIn(): boolean {
		if (!this.chip.isReceiving()) return false;
		this.#receivingSince ??= Time.ticks;
		return ((Time.ticks - this.#receivingSince) | 0) < this.longestPacket;
	}

	private deliver(event: ChipEvent | undefined): void {
		const operation = this.#operation;
		if (!event || !operation) return;
		this.#receivingSince = undefined;
		if (operation.kind === "dozing") {
			this.run(operation);
		} else if (operation.kind !== "continuous") {
			this.#operation = undefined;
			this.#alarm.cancel();
		}
		if (typeof event === "object" && event.outcome === "packet") {
			this.#callbacks.onTraffic?.(event.packet, this.#settings);
		}
		operation.finish(event);
	}

	private onAlarm(): void {
		if (this.#state !== "ready") {
			this.continueBoot();
			return;
		}
		const operation = this.#operation as Operation;
		if (operation.kind === "continuous") this.#alarm.set(WATCH_MS);
		const event = this.ask(() => this.poll());
		if (event) {
			const isTimeout = typeof event === "object" && event.outcome === "timeout";
			if (!isTimeout) this.#interruptOverdue.set(INTERRUPT_LATENESS_MS);
			this.deliver(event);
		} else if (operation.kind === "dozing") {
			this.run(operation);
		} else if (this.ask(() => this.isOver(operation))) {
			this.conclude(operation);
		}
	}

	/** A chip whose packet has ended since the last poll looks as idle as one that heard nothing. */
	private conclude(operation: Operation): void {
		const event = this.ask(() => this.poll());
		if (event) {
			this.deliver(event);
			return;
		}
		this.interruptWith(() => {});
		operation.finish();
	}

	/** For an operation that is due and has nothing to report. Throws if the chip is at fault. */
	private isOver({ kind }: Operation): boolean {
		if (!this.chip.isIntact(kind === "continuous")) throw new Error("the chip lost its settings");
		if (kind === "send") throw new Error("a transmission never ended");
		if (kind === "detect") throw new Error("activity detection never ended");
		if (kind === "single" && this.isTakingIn()) {
			this.#alarm.set(Math.max(PACKET_POLL_MS, 4 * this.symbol));
			return false;
		}
		return kind !== "continuous";
	}

	private continueBoot(): void {
		let step: IteratorResult<number, void>;
		const isFirstStep = !this.#boot;
		try {
			this.#boot ??= this.chip.boot(this.#settings);
			step = this.#boot.next();
		} catch (error) {
			this.giveUp(error as Error);
			return;
		}
		if (step.done && !isFirstStep) this.onBooted();
		else this.#alarm.set(step.value ?? 0);
	}

	private giveUp(error: Error): void {
		const wasMissing = this.#state === "missing";
		this.#boot = undefined;
		this.#operation = undefined;
		this.#state = "missing";
		this.#alarm.set(RETRY_MS);
		if (!wasMissing) this.#callbacks.onError?.(error);
	}

	private onBooted(): void {
		const wasRecovering = this.#state === "recovering";
		const operation = this.#operation;
		this.#boot = undefined;
		this.#state = "ready";
		// The settings may have changed since the reset began.
		this.ask(() => this.chip.apply(this.#settings));
		const listens = operation?.kind === "continuous" || operation?.kind === "dozing";
		if (operation && (listens || this.#startedAt === undefined)) {
			this.run(operation);
			return;
		}
		// What may have been on the air is not sent again: its airtime is spent.
		this.#operation = undefined;
		this.ask(() => this.chip.sleep());
		if (wasRecovering) operation?.finish();
		else this.#callbacks.onReady?.();
	}

	private countLostInterrupt(): void {
		this.#lostInterrupts++;
	}
}
