import { BEACON_PERIOD_MS } from "./beacon";

/** The most that the board's clock may be off. Its crystal is meant to keep within a tenth of that. */
const MAX_DRIFT = 100e-6;
/** What is left once the drift is measured: the error of that, and the changes of temperature. */
const MEASURED_DRIFT_ERROR = 30e-6;
/** Over this time, a beacon that is noticed 42 ms late spoils the drift by 10 ppm. */
const BASELINE_MS = 32 * BEACON_PERIOD_MS;
/** The first few may all have been noticed late. */
const BEACONS_BEFORE_BASELINE = 4;
/** For the time that a network has told, before any beacon. */
const TOLD_TIME_ERROR_MS = 1500;

interface Anchor {
	/** GPS ms. */
	readonly time: number;
	/** What the board's clock read then. */
	readonly at: number;
}

/** Relates GPS time to the board's clock, and says how sure it is of that. */
export class BeaconClock {
	beacons = 0;
	/** The share by which the board's clock runs fast. Undefined for the first hour or so. */
	drift: number | undefined;
	#anchor: Anchor;
	#baseline: Anchor | undefined;

	constructor(time: number, at: number) {
		this.#anchor = { time, at };
	}

	/** The clock's time of the last beacon, or of the time that was told. */
	get setAt(): number {
		return this.#anchor.at;
	}

	toClock(time: number): number {
		return this.#anchor.at + (time - this.#anchor.time) * (1 + (this.drift ?? 0));
	}

	toGps(at: number): number {
		return this.#anchor.time + (at - this.#anchor.at) / (1 + (this.drift ?? 0));
	}

	/** Milliseconds by which `toClock` may have drifted, either way. */
	errorAt(time: number): number {
		const rate = this.drift === undefined ? MAX_DRIFT : MEASURED_DRIFT_ERROR;
		return (this.beacons > 0 ? 0 : TOLD_TIME_ERROR_MS) + rate * Math.abs(time - this.#anchor.time);
	}

	/**
	 * A busy event loop notices a beacon late, and never early. So an early one is believed, and a late
	 * one only as far as drift can explain it.
	 */
	hear(time: number, noticedAt: number): void {
		const latest = this.toClock(time) + MAX_DRIFT * (time - this.#anchor.time);
		const at = this.beacons++ === 0 ? noticedAt : Math.min(noticedAt, latest);
		this.#anchor = { time, at };
		if (this.beacons === BEACONS_BEFORE_BASELINE) this.#baseline = this.#anchor;
		const baseline = this.#baseline;
		if (!baseline || time - baseline.time < BASELINE_MS) return;
		this.drift = (at - baseline.at) / (time - baseline.time) - 1;
		this.#baseline = this.#anchor;
	}
}
