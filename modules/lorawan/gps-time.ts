// LoRaWAN counts time as GPS does: from 6 January 1980, and without leap seconds.

/** That day in Unix time, less the leap seconds since. */
const GPS_EPOCH_MS = (315_964_800 - 18) * 1000;

export function toUnixTime(gpsMs: number): number {
	return gpsMs + GPS_EPOCH_MS;
}

export function toGpsTime(unixMs: number): number {
	return unixMs - GPS_EPOCH_MS;
}
