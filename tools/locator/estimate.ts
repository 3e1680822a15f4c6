import type { Hearing, Place } from "./events";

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

type Point = readonly [east: number, north: number];

interface Station {
	readonly point: Point;
	readonly signal: number;
	readonly weight: number;
}

export const DEFAULT_MODEL: Model = { reference: -105, exponent: 2.7, sigma: 6 };
const METRES_PER_DEGREE = 111_195;
const NEAREST_METRES = 10;
const GRID_STEPS = 40;
const CONFIDENCE = 0.9;
/** Gateways count as in a line if they stray from it by less than this share of their spread. */
const MIN_BREADTH = 0.03;
const MIN_BREADTH_METRES = 20;
const MAX_SPREAD_METRES = 200_000;

const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

/** By weighted least squares. Where no fix can be had, it returns the reason. */
export function locate(hearings: readonly Hearing[], model: Model): Fix | string {
	const placed = hearings.filter((hearing) => hearing.place !== undefined);
	if (placed.length < 3) {
		return `3 gateways with a location are needed: ${hearings.length} heard it, and ${placed.length} of them have one`;
	}
	const origin = placed[0].place as Place;
	const eastScale = METRES_PER_DEGREE * Math.cos((origin.latitude * Math.PI) / 180);
	const wrap = (degrees: number): number => ((degrees + 540) % 360) - 180;
	const stations = placed.map(({ place, rssi, snr = 0 }): Station => {
		const { latitude, longitude } = place as Place;
		const point: Point = [
			wrap(longitude - origin.longitude) * eastScale,
			(latitude - origin.latitude) * METRES_PER_DEGREE,
		];
		// Below the noise, the RSSI is mostly noise: the SNR tells the rest, and less surely.
		const below = Math.min(0, snr);
		return { point, signal: rssi + below, weight: 1 / (model.sigma ** 2 + (below / 4) ** 2) };
	});
	const complaint = checkLayout(stations.map(({ point }) => point));
	if (complaint) return complaint;
	const { point, radius } = solve(stations, model);
	return {
		latitude: origin.latitude + point[1] / METRES_PER_DEGREE,
		longitude: wrap(origin.longitude + point[0] / eastScale),
		radius,
		gateways: placed.length,
	};
}

/** By the spread along the points' two principal axes. */
function checkLayout(points: readonly Point[]): string | undefined {
	const mean = (of: (point: Point) => number): number => sum(points.map(of)) / points.length;
	const [east, north] = [mean(([x]) => x), mean(([, y]) => y)];
	const [xx, yy] = [mean(([x]) => (x - east) ** 2), mean(([, y]) => (y - north) ** 2)];
	const gap = Math.hypot(
		(xx - yy) / 2,
		mean(([x, y]) => (x - east) * (y - north)),
	);
	const [length, breadth] = [gap, -gap].map((side) => Math.sqrt(Math.max(0, (xx + yy) / 2 + side)));
	if (length > MAX_SPREAD_METRES) return "the gateways are too far apart: one has a wrong location";
	const isLine = breadth < Math.max(MIN_BREADTH_METRES, MIN_BREADTH * length);
	return isLine
		? "the gateways lie in a line, so the device could be on either side of it"
		: undefined;
}

/** The cost has several minima, so it is searched on a grid, which then narrows on the best. */
function solve(
	stations: readonly Station[],
	{ reference, exponent, sigma }: Model,
): { point: Point; radius: number } {
	const misfit = (point: Point, { point: gateway, signal }: Station): number =>
		signal -
		reference +
		10 * exponent * Math.log10(Math.max(NEAREST_METRES, distance(point, gateway)) / 1000);
	const search = ([east, north]: Point, reach: number): { point: Point; cost: number }[] => {
		const side = 2 * GRID_STEPS + 1;
		const offset = (step: number): number => ((step - GRID_STEPS) * reach) / GRID_STEPS;
		return Array.from({ length: side * side }, (_, index) => {
			const point: Point = [east + offset(index % side), north + offset(Math.floor(index / side))];
			return {
				point,
				cost: sum(stations.map((station) => station.weight * misfit(point, station) ** 2)),
			};
		});
	};
	const best = (cells: ReturnType<typeof search>): (typeof cells)[number] =>
		cells.reduce((a, b) => (b.cost < a.cost ? b : a));

	const nearest = stations.reduce((a, b) => (b.signal > a.signal ? b : a));
	const reach = 1000 * 10 ** ((reference - nearest.signal + 3 * sigma) / (10 * exponent));
	const cells = search(nearest.point, reach);
	const { point, cost } = best(search(best(cells).point, reach / GRID_STEPS));

	// Each cell is as likely as its cost says. Signals that fit badly widen the circle.
	const doubt = Math.max(1, cost / (2 * stations.length));
	const rings = cells
		.map((cell) => ({
			metres: distance(cell.point, point),
			mass: Math.exp((cost - cell.cost) / (2 * doubt)),
		}))
		.sort((a, b) => a.metres - b.metres);
	let left = CONFIDENCE * sum(rings.map(({ mass }) => mass));
	const ring = rings.find(({ mass }) => {
		left -= mass;
		return left <= 0;
	});
	return { point, radius: Math.max(ring?.metres ?? reach, reach / GRID_STEPS) };
}
