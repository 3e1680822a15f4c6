// Cayenne LPP: each item is a channel, a type and a value, most significant byte first.

import type { Reading } from "signalbox/sensors/sensor";

const BATTERY_CHANNEL = 1;
/** A sensor's readings take the channels from this one on, in their order. */
const FIRST_SENSOR_CHANNEL = 2;

function word(value: number): number[] {
	return [Math.round(value) >> 8, Math.round(value)];
}

function typeAndValue({ kind, value }: Reading): number[] {
	switch (kind) {
		case "level":
			return [0x00, value];
		case "voltage":
			return [0x02, ...word(value / 10)];
		case "temperature":
			return [0x67, ...word(10 * value)];
		case "pressure":
			return [0x73, ...word(value / 10)];
	}
}

/** Where room is short, the sensor matters more than the battery. */
export function packReport(
	readings: readonly Reading[],
	batteryMillivolts: number | undefined,
	room: number,
): Uint8Array {
	const items = readings.map((reading, index) => [
		FIRST_SENSOR_CHANNEL + index,
		...typeAndValue(reading),
	]);
	while (items.flat().length > room) items.pop();
	const bytes = items.flat();
	if (batteryMillivolts === undefined) return Uint8Array.from(bytes);
	const battery = [BATTERY_CHANNEL, ...typeAndValue({ kind: "voltage", value: batteryMillivolts })];
	return Uint8Array.from(bytes.length + battery.length > room ? bytes : [...battery, ...bytes]);
}
