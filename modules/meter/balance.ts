import type { Reading } from "./obis";

/** Four values, each rounded to a whole W. */
const ROUNDING_WATTS = 2;
/** So that batches are not cut short each time the two happen to agree. */
const WITHOUT_PHASES_SECONDS = 3600;

/** A receiver takes the phases' sum for the total, so phases are sent only while they add up to the meter's own. */
export class Balance {
	#differedAt = Number.NEGATIVE_INFINITY;

	/** `time` is in seconds. */
	of(reading: Reading, time: number): Reading {
		const { total, phases } = reading;
		if (!phases || total === undefined) return reading;
		const rest = total - phases[0] - phases[1] - phases[2];
		if (Math.abs(rest) > ROUNDING_WATTS) this.#differedAt = time;
		if (Math.abs(time - this.#differedAt) < WITHOUT_PHASES_SECONDS)
			return { ...reading, phases: undefined };
		if (rest === 0) return reading;
		const sizes = phases.map(Math.abs);
		const balanced: [number, number, number] = [...phases];
		balanced[sizes.indexOf(Math.max(...sizes))] += rest;
		return { ...reading, phases: balanced };
	}
}
