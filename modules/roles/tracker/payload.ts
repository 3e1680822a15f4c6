import type { NearbyNetwork } from "signalbox/net/scan";
import { encodeUtf8 } from "signalbox/system/bytes";
import type { Position } from "signalbox/system/gps";

const HAS_POSITION = 0x80;
const HAS_NAMES = 0x40;
const MAX_NETWORKS = 5;
const POSITION_LENGTH = 8;
const LARGEST_24 = 0x7fffff;

/** The format is in docs/lorawan.md. What does not fit is left out whole, weakest first. */
export function packTracker(
	position: Position | undefined,
	strongestFirst: readonly NearbyNetwork[],
	byName: boolean,
	room: number,
): Uint8Array {
	if (room < 1) return new Uint8Array(0);
	const bytes = [byName ? HAS_NAMES : 0];
	if (position && room > POSITION_LENGTH) {
		const north = Math.round((position.latitude / 90) * LARGEST_24);
		const east = Math.round((position.longitude / 180) * LARGEST_24);
		const up = Math.max(-0x8000, Math.min(0x7fff, Math.round(position.altitude)));
		bytes[0] |= HAS_POSITION;
		bytes.push(north >> 16, north >> 8, north, east >> 16, east >> 8, east, up >> 8, up);
	}
	const taken: string[] = [];
	for (const { ssid, bssid, rssi } of strongestFirst) {
		const id = byName ? ssid : bssid;
		// By convention, "_nomap" asks that a network not be used for locating.
		if (taken.length === MAX_NETWORKS || id === "" || taken.includes(id) || ssid.endsWith("_nomap"))
			continue;
		const name = encodeUtf8(ssid);
		const entry = byName
			? [name.length, ...name]
			: [...Uint8Array.fromHex(bssid), Math.max(-128, rssi)];
		if (bytes.length + entry.length > room) continue;
		bytes.push(...entry);
		taken.push(id);
	}
	bytes[0] |= taken.length;
	return Uint8Array.from(bytes);
}
