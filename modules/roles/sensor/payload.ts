// Cayenne LPP: each item is a channel, a type and a value, most significant byte first.

import type { Kind, Reading } from "signalbox/sensors/reading";

const BATTERY_CHANNEL = 1;
/** The first sensor's readings take the channels from this one on, and sensor n's those from 10 n. */
const FIRST_SENSOR_CHANNEL = 2;

/** The type, its bytes, and its steps to one of the reading's units. */
type Format = readonly [type: number, length: number, steps: number];

const WHOLE_NUMBER: Format = Object.freeze([0x64, 4, 1] as const);
const FORMATS: Readonly<Record<Kind, Format>> = Object.freeze(
	{
		level: [0x00, 1, 1],
		contact: [0x00, 1, 1],
		motion: [0x66, 1, 1],
		voltage: [0x02, 2, 100],
		temperature: [0x67, 2, 10],
		pressure: [0x73, 2, 10],
		humidity: [0x68, 1, 2],
		co2: [0x7d, 2, 1],
		illuminance: [0x65, 2, 1],
		distance: [0x82, 4, 10],
		moisture: [0x78, 1, 1],
		gas: WHOLE_NUMBER,
		pollution: [0x7d, 2, 1],
		count: WHOLE_NUMBER,
		value: [0x03, 2, 100],
	},
	true,
);
const LARGEST_VALUE = 327.67;

/** Empty for a value that LPP has no room for. */
function itemOf(channel: number, kind: Kind, value: number): number[] {
	const [type, length, steps] =
		kind === "value" && value > LARGEST_VALUE ? WHOLE_NUMBER : FORMATS[kind];
	const whole = Math.round(value * steps);
	const lowest = kind === "temperature" || kind === "value" ? -0x8000 : 0;
	if (whole < lowest || whole >= 256 ** length) return [];
	return [channel, type, ...[whole >>> 24, whole >> 16, whole >> 8, whole].slice(-length)];
}

/** An item for each reading, which is empty if it has no value. */
export function itemsOf(readings: readonly Reading[]): number[][] {
	let channel = 0;
	return readings.map(({ sensor, kind, value }, index) => {
		if (readings[index - 1]?.sensor === sensor) channel++;
		else channel = sensor === 1 ? FIRST_SENSOR_CHANNEL : 10 * sensor;
		return value === null ? [] : itemOf(channel, kind, value);
	});
}

/** Takes items until one does not fit. Where room is short, the sensors matter more than the battery. */
export function packReport(
	items: readonly number[][],
	batteryMillivolts: number | undefined,
	room: number,
): { payload: Uint8Array; taken: number } {
	const bytes: number[] = [];
	let taken = 0;
	while (taken < items.length && bytes.length + items[taken].length <= room)
		bytes.push(...items[taken++]);
	const battery = batteryMillivolts
		? itemOf(BATTERY_CHANNEL, "voltage", batteryMillivolts / 1000)
		: [];
	if (bytes.length + battery.length <= room) bytes.unshift(...battery);
	return { payload: Uint8Array.from(bytes), taken };
}
