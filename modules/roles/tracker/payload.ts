// The formats are in docs/tracker.md.

import type { NearbyNetwork } from "signalbox/net/scan";
import { encodeUtf8 } from "signalbox/system/bytes";
import type { Position } from "signalbox/system/gps";

export const BASIC_PORT = 2;
export const DETAILED_PORT = 4;

export interface TrackerReport {
	readonly position: Position | undefined;
	readonly strongestFirst: readonly NearbyNetwork[];
	readonly byName: boolean;
	readonly batteryMillivolts: number | undefined;
	readonly hasMoved: boolean;
}

const HAS_POSITION = 0x80;
const HAS_NAMES = 0x40;
const HAS_MOVED = 0x20;
const MAX_SATELLITES = 0x1f;
const MAX_NETWORKS = 5;
const POSITION_LENGTH = 8;
const DETAILED_HEAD_LENGTH = 2;
const LARGEST_24 = 0x7fffff;
const BATTERY_BASE_MV = 2000;
const NOT_KNOWN = 0;

/** For port 2. What does not fit is left out whole, weakest first. */
export function packTracker(
	position: Position | undefined,
	strongestFirst: readonly NearbyNetwork[],
	byName: boolean,
	room: number,
): Uint8Array {
	if (room < 1) return new Uint8Array(0);
	const bytes = [byName ? HAS_NAMES : 0];
	if (position && room > POSITION_LENGTH) {
		bytes[0] |= HAS_POSITION;
		addPosition(bytes, position);
	}
	const count = addNetworks(bytes, strongestFirst, byName, room);
	bytes[0] |= count;
	return Uint8Array.from(bytes);
}

/** For port 4. All but the networks takes 11 bytes, which the slowest data rate of any region holds. */
export function packDetailed(report: TrackerReport, room: number): Uint8Array {
	const { position, strongestFirst, byName, batteryMillivolts, hasMoved } = report;
	if (room < DETAILED_HEAD_LENGTH) return new Uint8Array(0);
	const bytes = [
		(byName ? HAS_NAMES : 0) | (hasMoved ? HAS_MOVED : 0),
		batteryMillivolts ? knownByte((batteryMillivolts - BATTERY_BASE_MV) / 10) : NOT_KNOWN,
	];
	if (position && room > DETAILED_HEAD_LENGTH + POSITION_LENGTH) {
		bytes[0] |= HAS_POSITION | Math.min(position.satellites ?? NOT_KNOWN, MAX_SATELLITES);
		addPosition(bytes, position);
		bytes.push(position.hdop ? knownByte(10 * position.hdop) : NOT_KNOWN);
	}
	addNetworks(bytes, strongestFirst, byName, room);
	return Uint8Array.from(bytes);
}

function knownByte(value: number): number {
	return Math.max(1, Math.min(0xff, Math.round(value)));
}

function addPosition(bytes: number[], { latitude, longitude, altitude }: Position): void {
	const north = Math.round((latitude / 90) * LARGEST_24);
	const east = Math.round((longitude / 180) * LARGEST_24);
	const up = Math.max(-0x8000, Math.min(0x7fff, Math.round(altitude)));
	bytes.push(north >> 16, north >> 8, north, east >> 16, east >> 8, east, up >> 8, up);
}

/** Returns how many had room. */
function addNetworks(
	bytes: number[],
	strongestFirst: readonly NearbyNetwork[],
	byName: boolean,
	room: number,
): number {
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
	return taken.length;
}
