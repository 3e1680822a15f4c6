import type { Hearing, Place } from "./events";
import { impliedReference, type Point, type Station, survey } from "./survey";

/** The signal at a distance d is `reference` − 10 · `exponent` · log10(d / 1 km), give or take. */
export interface Model {
	/** dBm. */
	readonly reference: number;
	readonly exponent: number;
	/** The standard deviation of the shadowing, in dB. */
	readonly sigma: number;
}

export interface Fix extends Place {
	/** Metres within which the device is nine times in ten, if the model holds. */
	readonly radius: number;
	readonly gateways: number;
}

/** The costs at the points of a square, row by row, with `steps` on each side of its centre. */
interface Grid {
	readonly centre: Point;
	readonly steps: number;
	/** Metres between two points. */
	readonly spacing: number;
	readonly costs: Float64Array;
}

export const DEFAULT_MODEL: Model = { reference: -105, exponent: 2.7, sigma: 6 };
const WIDE_STEPS = 24;
const FINE_STEPS = 4;
const REFINEMENTS = 4;
const RINGS_PER_STEP = 8;
const CONFIDENCE = 0.9;

/** By weighted least squares. Where no fix can be had, it returns the reason. */
export function locate(hearings: readonly Hearing[], model: Model): Fix | string {
	const map = survey(hearings, model.sigma);
	if (typeof map === "string") return map;
	const { stations, placeOf } = map;
	const { reference, exponent, sigma } = model;
	const nearest = stations.reduce((a, b) => (b.signal > a.signal ? b : a));
	const reach = 1000 * 10 ** ((reference - nearest.signal + 3 * sigma) / (10 * exponent));

	// The cost has several minima, so it is searched on a grid, which then narrows on the best.
	const wide = search(stations, model, nearest.point, reach, WIDE_STEPS);
	let grid = wide;
	for (let round = 0; round < REFINEMENTS; round++)
		grid = search(stations, model, cheapest(grid).point, grid.spacing, FINE_STEPS);
	const { point, cost } = cheapest(grid);
	// Signals that fit badly widen the circle.
	const doubt = Math.max(1, cost / (2 * stations.length));
	return { ...placeOf(point), radius: radiusAround(point, wide, doubt), gateways: stations.length };
}

function search(
	stations: readonly Station[],
	{ reference, exponent }: Model,
	centre: Point,
	reach: number,
	steps: number,
): Grid {
	const spacing = reach / steps;
	const costs = new Float64Array((2 * steps + 1) ** 2);
	for (const station of stations) {
		let index = 0;
		for (let row = -steps; row <= steps; row++) {
			const north = centre[1] + row * spacing;
			for (let column = -steps; column <= steps; column++) {
				const east = centre[0] + column * spacing;
				const misfit = impliedReference(station, east, north, exponent) - reference;
				costs[index++] += station.weight * misfit * misfit;
			}
		}
	}
	return { centre, steps, spacing, costs };
}

function pointAt({ centre, steps, spacing }: Grid, index: number): Point {
	const side = 2 * steps + 1;
	const [column, row] = [(index % side) - steps, Math.floor(index / side) - steps];
	return [centre[0] + column * spacing, centre[1] + row * spacing];
}

function cheapest(grid: Grid): { point: Point; cost: number } {
	const { costs } = grid;
	let best = 0;
	for (let index = 1; index < costs.length; index++) if (costs[index] < costs[best]) best = index;
	return { point: pointAt(grid, best), cost: costs[best] };
}

/** Each point of the grid is as likely as its cost says. Rings are added until they hold enough. */
function radiusAround(fix: Point, grid: Grid, doubt: number): number {
	const { costs, steps, spacing } = grid;
	const least = cheapest(grid).cost;
	const ringWidth = spacing / RINGS_PER_STEP;
	// No two points are further apart than three times the reach.
	const rings = new Float64Array(3 * (steps + 1) * RINGS_PER_STEP);
	let total = 0;
	for (let index = 0; index < costs.length; index++) {
		const point = pointAt(grid, index);
		const metres = Math.sqrt((point[0] - fix[0]) ** 2 + (point[1] - fix[1]) ** 2);
		const mass = Math.exp((least - costs[index]) / (2 * doubt));
		rings[Math.floor(metres / ringWidth)] += mass;
		total += mass;
	}
	let count = 0;
	for (let held = 0; held < CONFIDENCE * total; count++) held += rings[count];
	return Math.max(count * ringWidth, spacing);
}
