import { locate, type Model } from "./estimate";
import type { Uplink } from "./events";

/** Without a fix, it has no geometry and says why. */
export function featureOf({ device, time, fCnt, hearings }: Uplink, model: Model): object {
	const fix = locate(hearings, model);
	const about = { device, time, f_cnt: fCnt };
	if (typeof fix === "string")
		return { type: "Feature", geometry: null, properties: { ...about, reason: fix } };
	const coordinates = [fix.longitude, fix.latitude].map((degrees) => Number(degrees.toFixed(5)));
	const properties = { ...about, radius_m: Math.round(fix.radius), gateways: fix.gateways };
	return { type: "Feature", geometry: { type: "Point", coordinates }, properties };
}

export function collection(features: Iterable<object>): string {
	return [...collectionInPieces(features)].join("");
}

/** A FeatureCollection's text, a feature at a time. */
export function* collectionInPieces(features: Iterable<object>): Generator<string> {
	let separator = "";
	yield '{\n "type": "FeatureCollection",\n "features": [';
	for (const feature of features) {
		yield separator + `\n${JSON.stringify(feature, null, 1)}`.replaceAll("\n", "\n  ");
		separator = ",";
	}
	yield "\n ]\n}\n";
}
