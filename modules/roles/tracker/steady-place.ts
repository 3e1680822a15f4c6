import type { Position } from "signalbox/system/gps";

/** Where a receiver is, with its stray fixes taken out. */
export interface Place {
	readonly latitude: number;
	readonly longitude: number;
	/** Metres by which the receiver's own error may have shifted it. */
	readonly doubt: number;
}

/** Their median passes over a jump of up to four fixes. */
const FIXES = 9;
const MAX_HDOP = 4;
/** Four are the least that give a fix, so a wrong signal among them goes unnoticed. */
const MIN_SATELLITES = 5;
/** Three times the 5 m that we take a plain receiver to be off by at an HDOP of 1. */
const DOUBT_METRES_PER_HDOP = 15;
const METRES_PER_DEGREE = 111_195;

/** Finds the place from the latest fixes, all of which must be good. */
export class SteadyPlace {
	readonly #latitudes = new Float32Array(FIXES);
	readonly #longitudes = new Float32Array(FIXES);
	readonly #hdops = new Float32Array(FIXES);
	#goodInARow = 0;

	/** Undefined until enough good fixes have come in a row. */
	get place(): Place | undefined {
		if (this.#goodInARow < FIXES) return undefined;
		return {
			latitude: median(this.#latitudes),
			longitude: median(this.#longitudes),
			doubt: DOUBT_METRES_PER_HDOP * Math.max(...this.#hdops),
		};
	}

	add(fix: Position | undefined): void {
		if (!fix?.hdop || fix.hdop > MAX_HDOP || (fix.satellites ?? 0) < MIN_SATELLITES) {
			this.#goodInARow = 0;
			return;
		}
		const at = this.#goodInARow++ % FIXES;
		this.#latitudes[at] = fix.latitude;
		this.#longitudes[at] = fix.longitude;
		this.#hdops[at] = fix.hdop;
	}
}

/** Along the great circle, by the haversine formula. */
export function metresBetween(from: Place, to: Place): number {
	const radians = Math.PI / 180;
	const north = Math.sin(((to.latitude - from.latitude) * radians) / 2);
	const east = Math.sin(((to.longitude - from.longitude) * radians) / 2);
	const narrowing = Math.cos(from.latitude * radians) * Math.cos(to.latitude * radians);
	const halfChord = Math.min(1, Math.sqrt(north * north + narrowing * east * east));
	return ((2 * Math.asin(halfChord)) / radians) * METRES_PER_DEGREE;
}

function median(values: Float32Array): number {
	return values.slice().sort()[values.length >> 1];
}
