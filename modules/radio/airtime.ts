import type { Clock } from "signalbox/system/clock";

/** A range of frequencies whose transmissions share one duty-cycle limit. */
export interface Band {
	readonly low: number;
	readonly high: number;
	/** The share of any hour that may be spent transmitting. */
	readonly dutyCycle: number;
}

export interface BandUse extends Band {
	/** Milliseconds on the air in the last hour. */
	readonly used: number;
}

const HOUR = 3_600_000;
const SLOT = 60_000;
/** One more than an hour holds, so that a slot is forgotten only when all of it is an hour old. */
const SLOTS = HOUR / SLOT + 1;

/** Keeps every transmitter on the board within the duty cycle of each band, in any sliding hour. */
export class AirtimeLedger {
	readonly #clock: Clock;
	/** For each band in use, milliseconds sent in each minute, oldest first. */
	readonly #minutes = new Map<Band, Uint16Array>();
	#currentSlot = 0;

	constructor(clock: Clock) {
		this.#clock = clock;
	}

	/** Milliseconds until `airtime` may be spent in the band: 0 for now, Infinity for never. */
	waitFor(band: Band, airtime: number): number {
		const now = this.#advance();
		const minutes = this.#minutes.get(band);
		let excess = total(minutes) + Math.ceil(airtime) - band.dutyCycle * HOUR;
		if (excess <= 0) return 0;
		for (let slot = 0; minutes && slot < SLOTS; slot++) {
			excess -= minutes[slot];
			if (excess <= 0) return (this.#currentSlot + slot + 1) * SLOT - now;
		}
		return Number.POSITIVE_INFINITY;
	}

	record(band: Band, airtime: number): void {
		this.#advance();
		const minutes = this.#minutes.get(band) ?? new Uint16Array(SLOTS);
		this.#minutes.set(band, minutes);
		minutes[SLOTS - 1] = Math.min(0xffff, minutes[SLOTS - 1] + Math.ceil(airtime));
	}

	usage(): BandUse[] {
		this.#advance();
		return Array.from(this.#minutes, ([band, minutes]) => ({ ...band, used: total(minutes) }));
	}

	#advance(): number {
		const now = this.#clock.now();
		const slot = Math.floor(now / SLOT);
		const passed = Math.min(slot - this.#currentSlot, SLOTS);
		this.#currentSlot = slot;
		if (passed === 0) return now;
		for (const minutes of this.#minutes.values()) {
			minutes.copyWithin(0, passed).fill(0, SLOTS - passed);
		}
		return now;
	}
}

function total(minutes: Uint16Array | undefined): number {
	return minutes?.reduce((sum, sent) => sum + sent, 0) ?? 0;
}
