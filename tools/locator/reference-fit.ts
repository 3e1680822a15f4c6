import type { Model } from "./estimate";
import type { Hearing } from "./events";
import { impliedReference, type Station, sum, survey } from "./survey";

export const LOWEST_REFERENCE = -150;
export const HIGHEST_REFERENCE = -40;
const MIN_UPLINKS = 10;
const MAX_UPLINKS = 1000;
/** The places that are tried lie on a grid, out to so many times the gateways' spread. */
const REACH = 3;
const STEPS = 10;
/** Keeps one uplink that fits no reference from deciding for all. */
const OUTLIER_SHARE = 1e-4;

/**
 * Finds the signal at 1 km under which the uplinks are most likely, to a whole dB. It takes the devices
 * to be spread about as their gateways are, since a weak signal could also come from far away.
 */
export class ReferenceFit {
	readonly #model: Model;
	/** For each reference from the lowest up, the logarithm of its likelihood. */
	readonly #scores = new Array<number>(HIGHEST_REFERENCE - LOWEST_REFERENCE + 1).fill(0);
	#count = 0;

	constructor(model: Model) {
		this.#model = model;
	}

	/** Throws if too few uplinks could be used. */
	get reference(): number {
		if (this.#count < MIN_UPLINKS) {
			throw new Error(
				`the reference is fitted from at least ${MIN_UPLINKS} uplinks that can be located, and there are ${this.#count}`,
			);
		}
		return LOWEST_REFERENCE + this.#scores.indexOf(Math.max(...this.#scores));
	}

	add(hearings: readonly Hearing[]): void {
		if (this.#count === MAX_UPLINKS) return;
		const map = survey(hearings, this.#model.sigma);
		if (typeof map === "string") return;
		const likelihoods = this.#likelihoods(map.stations);
		const most = Math.max(...likelihoods);
		if (!(most > 0)) return;
		for (const [index, likelihood] of likelihoods.entries())
			this.#scores[index] += Math.log(likelihood / most + OUTLIER_SHARE);
		this.#count++;
	}

	#likelihoods(stations: readonly Station[]): number[] {
		const mean = (of: (station: Station) => number): number =>
			sum(stations.map(of)) / stations.length;
		const [east, north] = [mean(({ point }) => point[0]), mean(({ point }) => point[1])];
		const spread = Math.sqrt(mean(({ point }) => (point[0] - east) ** 2 + (point[1] - north) ** 2));
		const weight = sum(stations.map((station) => station.weight));
		const likelihoods = this.#scores.map(() => 0);
		for (let row = -STEPS; row <= STEPS; row++) {
			for (let column = -STEPS; column <= STEPS; column++) {
				const [x, y] = [(REACH * column) / STEPS, (REACH * row) / STEPS];
				const implied = stations.map((station) =>
					impliedReference(station, east + x * spread, north + y * spread, this.#model.exponent),
				);
				const best = sum(stations.map((each, at) => each.weight * implied[at])) / weight;
				const scatter = sum(stations.map((each, at) => each.weight * (implied[at] - best) ** 2));
				for (let index = 0; index < likelihoods.length; index++) {
					const offset = LOWEST_REFERENCE + index - best;
					likelihoods[index] += Math.exp(-(x * x + y * y + scatter + weight * offset * offset) / 2);
				}
			}
		}
		return likelihoods;
	}
}
