import type { Hearing, Place } from "./events";

/** Metres. */
export type Point = readonly [east: number, north: number];

export interface Station {
	readonly point: Point;
	/** dBm. */
	readonly signal: number;
	/** One over the signal's variance. */
	readonly weight: number;
}

/** The gateways that heard one uplink, on a flat map. */
export interface Survey {
	readonly stations: readonly Station[];
	placeOf(point: Point): Place;
}

const METRES_PER_DEGREE = 111_195;
const NEAREST_METRES = 10;
/** Gateways count as in a line if they stray from it by less than this share of their spread. */
const MIN_BREADTH = 0.03;
const MIN_BREADTH_METRES = 20;
const MAX_SPREAD_METRES = 200_000;

export const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

/** Where the gateways allow no fix, it returns the reason. `sigma` is the shadowing's, in dB. */
export function survey(hearings: readonly Hearing[], sigma: number): Survey | string {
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
		return { point, signal: rssi + below, weight: 1 / (sigma ** 2 + (below / 4) ** 2) };
	});
	const placeOf = ([east, north]: Point): Place => ({
		latitude: origin.latitude + north / METRES_PER_DEGREE,
		longitude: wrap(origin.longitude + east / eastScale),
	});
	return checkLayout(stations.map(({ point }) => point)) ?? { stations, placeOf };
}

/** What the station's signal would be at 1 km, if the device is at this point. */
export function impliedReference(
	{ point, signal }: Station,
	east: number,
	north: number,
	exponent: number,
): number {
	const squared = (east - point[0]) ** 2 + (north - point[1]) ** 2;
	return signal + 5 * exponent * Math.log10(Math.max(NEAREST_METRES ** 2, squared) / 1e6);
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
