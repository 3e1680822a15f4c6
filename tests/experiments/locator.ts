import { Random } from "../../simulator/random";
import { DEFAULT_MODEL, locate } from "../../tools/locator/estimate";
import { ReferenceFit } from "../../tools/locator/reference-fit";

const METRES_PER_DEGREE = 111_195;
const SIDE_METRES = 5000;
const NOISE_FLOOR = -117;

const metres = (a, b) =>
	METRES_PER_DEGREE * Math.hypot(a.latitude - b.latitude, a.longitude - b.longitude);

/**
 * A device and gateways at random in a square of 5 km on the equator, with log-normal shadowing.
 * `truth` is how the signal really falls.
 */
export function* randomUplinks(gateways, trials, truth = DEFAULT_MODEL) {
	const random = new Random(`locator ${gateways}`);
	const somewhere = () => ({
		latitude: (SIDE_METRES * random.fraction()) / METRES_PER_DEGREE,
		longitude: 10 + (SIDE_METRES * random.fraction()) / METRES_PER_DEGREE,
	});
	const normal = () =>
		Math.sqrt(-2 * Math.log(1 - random.fraction())) * Math.cos(2 * Math.PI * random.fraction());
	for (let trial = 0; trial < trials; trial++) {
		const device = somewhere();
		const heard = Array.from({ length: gateways }, somewhere).map((place) => {
			const signal =
				truth.reference -
				10 * truth.exponent * Math.log10(metres(place, device) / 1000) +
				truth.sigma * normal();
			return {
				place,
				signal,
				rssi: Math.round(Math.max(signal, NOISE_FLOOR)),
				snr: Math.min(10, signal - NOISE_FLOOR),
			};
		});
		yield { device, heard };
	}
}

/** Such an uplink as ChirpStack's event. */
export function asEvent({ heard }, fCnt) {
	const rxInfo = heard.map(({ place, rssi, snr }, at) => ({
		gatewayId: `g${at}`,
		rssi,
		snr,
		location: place,
	}));
	return { time: "2026-01-15T08:00:00Z", deviceInfo: { deviceName: "cart" }, fCnt, rxInfo };
}

/** The estimate assumes the default model, or with `fits` finds its reference from the trials. */
export function locatorErrors(gateways, trials, truth = DEFAULT_MODEL, fits = false) {
	const uplinks = [...randomUplinks(gateways, trials, truth)];
	const fit = new ReferenceFit(DEFAULT_MODEL);
	for (const { heard } of fits ? uplinks : []) fit.add(heard);
	const model = fits ? { ...DEFAULT_MODEL, reference: fit.reference } : DEFAULT_MODEL;
	const results = [];
	for (const { device, heard } of uplinks) {
		const fix = locate(heard, model);
		if (typeof fix === "string") continue;
		const weights = heard.map(({ signal }) => 10 ** (signal / (10 * DEFAULT_MODEL.exponent)));
		const mean = (name) =>
			heard.reduce((sum, { place }, at) => sum + weights[at] * place[name], 0) /
			weights.reduce((a, b) => a + b);
		const centroid = { latitude: mean("latitude"), longitude: mean("longitude") };
		results.push({
			ours: metres(fix, device),
			centroid: metres(centroid, device),
			radius: fix.radius,
		});
	}
	const median = (name) =>
		results.map((result) => result[name]).sort((a, b) => a - b)[results.length >> 1];
	const covered = results.filter(({ ours, radius }) => ours <= radius).length / results.length;
	return {
		ours: median("ours"),
		centroid: median("centroid"),
		covered,
		reference: model.reference,
	};
}
