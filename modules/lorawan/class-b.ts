// Class B has three states (LoRaWAN 1.0.4, sections 10 to 12):
//
//   searching ──a beacon──▶ locked ──one is missed──▶ coasting ──two hours without──▶ searching
//                             ▲──────────a beacon────────┘
//
// It searches around the time that the network tells, or all the time until the network has told it.

import { checkRange, type Packet } from "signalbox/radio/radio";
import { symbolTime, timeOnAir } from "signalbox/radio/time-on-air";
import {
	BEACON_DELAY_MS,
	BEACON_PERIOD_MS,
	beaconTuning,
	nextPingSlot,
	type PingPlan,
	periodStart,
	pingTuning,
	readBeacon,
} from "./beacon";
import { BeaconClock } from "./beacon-clock";
import {
	BUSY_LATENESS_MS,
	LATENESS_MS,
	LOCK_SYMBOLS,
	radioSettings,
	TIMING_ERROR_MS,
	type Tuning,
} from "./exchange";
import type { BeaconStatus, LoRaWanOptions } from "./options";
import type { BeaconPlan, Region } from "./region";
import type { Session } from "./session";

/** A beacon or a ping slot. The receiver is on from `opensAt` to `closesAt`, by the board's clock. */
export interface Window {
	/** GPS ms. */
	readonly time: number;
	readonly opensAt: number;
	readonly closesAt: number;
	readonly tuning: Tuning;
	readonly isBeacon: boolean;
}

const LONGEST_COASTING_MS = 2 * 3_600_000;
/** Then the network is asked for the time again. */
const LONGEST_SEARCH_MS = 6 * 3_600_000;

/** Tracks the beacon, and says when the next window is. */
export class ClassB {
	readonly #options: LoRaWanOptions;
	#clock: BeaconClock | undefined;
	#hasMissedBeacon = false;

	constructor(options: LoRaWanOptions) {
		this.#options = options;
	}

	get knowsTime(): boolean {
		return this.#clock !== undefined;
	}

	/** Ping slots can be opened. */
	get isInStep(): boolean {
		return (this.#clock?.beacons ?? 0) > 0;
	}

	get status(): BeaconStatus {
		const { beacons = 0, drift } = this.#clock ?? {};
		const tracking = this.#hasMissedBeacon ? "coasting" : "locked";
		return {
			state: beacons === 0 ? "searching" : tracking,
			beacons,
			driftPpm: drift === undefined ? null : Math.round(drift * 1e6),
		};
	}

	/** The network has told the time, in GPS ms. */
	tell(time: number): void {
		if (!this.isInStep) this.#clock = new BeaconClock(time, this.#options.clock.now());
	}

	/** Where a beacon comes by sooner or later, whatever the time. */
	searchTuning(session: Session): Tuning {
		return beaconTuning(this.#options.region, 0, session.classB?.beaconFrequency ?? 0);
	}

	/** The first that has not closed yet, and is later than the GPS time `after`. */
	nextWindow(session: Session, pings: readonly PingPlan[], after: number): Window | undefined {
		const clock = this.#clock;
		if (!clock) return undefined;
		const now = clock.toGps(this.#options.clock.now());
		const from = Math.max(after, now - clock.errorAt(now) - TIMING_ERROR_MS);
		const beaconTime = periodStart(from) + BEACON_PERIOD_MS;
		let [time, first]: [number, PingPlan?] = [beaconTime];
		for (const ping of this.isInStep ? pings : []) {
			const slot = nextPingSlot(ping, from);
			if (slot < time) [time, first] = [slot, ping];
		}
		const { region, radio } = this.#options;
		const tuning = first
			? pingTuning(region, first, time)
			: beaconTuning(region, time, session.classB?.beaconFrequency ?? 0);
		const error = clock.errorAt(time) + TIMING_ERROR_MS;
		// Both the last beacon and this window's timer may be noticed late.
		const lateness = LATENESS_MS + (first ? LATENESS_MS : BUSY_LATENESS_MS);
		const symbol = tuning.rate.spreadingFactor === 0 ? 0 : symbolTime(tuning.rate);
		return {
			time,
			opensAt: clock.toClock(time) - error - lateness - radio.traits.startUpTime,
			closesAt: clock.toClock(time) + error + LOCK_SYMBOLS * symbol,
			tuning,
			isBeacon: !first,
		};
	}

	/** The next beacon's window, past any ping slots. */
	nextBeacon(session: Session, after: number): Window | undefined {
		return this.nextWindow(session, [], after);
	}

	/** Returns whether the packet, which has just ended, was the beacon. */
	hear(packet: Packet, tuning: Tuning, expectedTime?: number): boolean {
		const { clock, region, onBeacon } = this.#options;
		const beacon = readBeacon(packet.bytes, tuning.rate);
		if (!beacon || (this.isInStep && beacon.time !== expectedTime)) return false;
		const airtime = timeOnAir(radioSettings(tuning, false), packet.bytes.length);
		const startedAt = clock.now() - airtime - BEACON_DELAY_MS;
		this.#clock ??= new BeaconClock(beacon.time, startedAt);
		this.#clock.hear(beacon.time, startedAt);
		this.#hasMissedBeacon = false;
		const { dataRate } = region.beacon as BeaconPlan;
		const { rssi, snr } = packet;
		onBeacon?.({ ...beacon, frequency: tuning.frequency, dataRate, rssi, snr });
		return true;
	}

	miss(): void {
		const { clock, onBeacon } = this.#options;
		const wasInStep = this.isInStep;
		const silence = clock.now() - (this.#clock?.setAt ?? 0);
		this.#hasMissedBeacon = true;
		if (silence >= (wasInStep ? LONGEST_COASTING_MS : LONGEST_SEARCH_MS)) this.#clock = undefined;
		if (wasInStep) onBeacon?.(this.isInStep ? "missed" : "lost");
	}
}

/** Throws a RangeError that says what is wrong. */
export function checkPingPeriodicity(region: Region, pingPeriodicity: number | undefined): void {
	if (pingPeriodicity === undefined) return;
	if (!region.beacon) throw new RangeError(`${region.name} has no beacon for class B`);
	checkRange("pingPeriodicity", pingPeriodicity, 0, 7);
}
