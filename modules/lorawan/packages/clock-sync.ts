// TS003, clock synchronisation, in versions 1.0.0 and 2.0.0. It is good to about a second.

import { Alarm, type Clock } from "signalbox/system/clock";
import { randomFraction } from "signalbox/system/entropy";
import {
	type Answer,
	littleEndian,
	PACKAGE_VERSION_REQ,
	type PackageVersion,
	runCommands,
} from "./commands";
import type { Outbox } from "./outbox";

export interface GpsClock {
	/** GPS ms. Undefined while the time is unknown. */
	now(): number | undefined;
	set(time: number): void;
}

/** Plain JSON, so that it outlasts a deep sleep. Times are the clock's. */
export interface SyncState {
	token: number;
	/** What the last request gave as GPS time, less the clock's time. The answer corrects this. */
	offset?: number;
	/** Requests that are still to be sent, unless one is answered. */
	tries: number;
	/** The server's wish, in ms. */
	period?: number;
	nextAt?: number;
}

export const CLOCK_SYNC_PORT = 202;
const PACKAGE_ID = 1;
const Command = Object.freeze({ appTime: 0x01, periodicity: 0x02, forceResync: 0x03 });
const LENGTHS = Object.freeze([0, 5, 1, 1]);
const ANSWER_REQUIRED = 0x10;
const TRIES = 3;
const RETRY_MS = 60_000;
const PERIOD_JITTER_MS = 30_000;

export class ClockSync {
	readonly state: SyncState;
	readonly #version: PackageVersion;
	readonly #clock: Clock;
	readonly #gps: GpsClock;
	readonly #outbox: Outbox;
	readonly #alarm = new Alarm(this.request, this);

	constructor(
		{ version, clock, gps }: { version: PackageVersion; clock: Clock; gps: GpsClock },
		outbox: Outbox,
		state: SyncState = { token: 0, tries: 0 },
	) {
		this.state = state;
		this.#version = version;
		this.#clock = clock;
		this.#gps = gps;
		this.#outbox = outbox;
		if (state.nextAt !== undefined) this.#alarm.set(state.nextAt - clock.now());
	}

	/** Asks for the time, up to three times, unless it is asking already. */
	synchronise(): void {
		if (this.state.tries > 0) return;
		this.state.tries = TRIES;
		this.planIn(0);
	}

	take(payload: Uint8Array): void {
		const answers = runCommands(payload, LENGTHS, (command, fields) => this.run(command, fields));
		this.#outbox.add(CLOCK_SYNC_PORT, answers);
	}

	close(): void {
		this.#alarm.cancel();
	}

	private run(command: number, fields: DataView): Answer | undefined {
		if (command === PACKAGE_VERSION_REQ) return [command, PACKAGE_ID, this.#version];
		const { state } = this;
		if (command === Command.periodicity) {
			state.period = 128_000 * 2 ** (fields.getUint8(0) & 0x0f);
			this.planNext();
			return (airtime) => [command, 0, ...this.secondsAfter(airtime)];
		}
		if (command === Command.appTime) this.correct(fields);
		else if (fields.getUint8(0) & 0x07) {
			state.tries = fields.getUint8(0) & 0x07;
			this.planIn(0);
		}
		return undefined;
	}

	private correct(fields: DataView): void {
		const { state } = this;
		const { token, offset } = state;
		if (offset === undefined || (fields.getUint8(4) & 0x0f) !== token) return;
		const seconds = fields.getInt32(0, true);
		Object.assign(state, { token: (token + 1) & 0x0f, offset: undefined, tries: 0 });
		this.planNext();
		// No correction confirms the time, which may be better than to the second.
		const confirmed = seconds === 0 ? this.#gps.now() : undefined;
		this.#gps.set(confirmed ?? this.#clock.now() + offset + 1000 * seconds);
	}

	/** A board that does not know the time counts from its start. */
	private get offset(): number {
		const now = this.#clock.now();
		return (this.#gps.now() ?? now) - now;
	}

	/** A server compares the time with the end of the uplink. */
	private secondsAfter(airtime: number): number[] {
		return littleEndian(Math.floor((this.#clock.now() + this.offset + airtime) / 1000), 4);
	}

	private request(): void {
		const { state } = this;
		const required = state.tries > 0 ? ANSWER_REQUIRED : 0;
		const { token } = state;
		const request: Answer = (airtime) => {
			state.offset = this.offset;
			return [Command.appTime, ...this.secondsAfter(airtime), required | token];
		};
		this.#outbox.add(CLOCK_SYNC_PORT, [request], { isWanted: () => state.token === token });
		state.tries = Math.max(0, state.tries - 1);
		this.planNext();
	}

	private planNext(): void {
		const { tries, period } = this.state;
		if (tries > 0) this.planIn(RETRY_MS);
		else if (period) this.planIn(period + PERIOD_JITTER_MS * (2 * randomFraction() - 1));
		else {
			this.state.nextAt = undefined;
			this.#alarm.cancel();
		}
	}

	private planIn(delay: number): void {
		this.state.nextAt = this.#clock.now() + delay;
		this.#alarm.set(delay);
	}
}
