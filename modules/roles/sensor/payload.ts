// Cayenne LPP: each item is a channel, a type and a value, most significant byte first.

import type { Kind, Reading } from "signalbox/sensors/reading";

const BATTERY_CHANNEL = 1;
/** The first sensor's readings take the channels from this one on, and sensor n's those from 10 n. */
const FIRST_SENSOR_CHANNEL = 2;

interface Format {
	readonly type: number;
	/** In bytes. */
	readonly length: number;
	/** To one of the reading's units. */
	readonly steps: number;
}

const WHOLE_NUMBER: Format = Object.freeze({ type: 0x64, length: 4, steps: 1 });
const FORMATS: Readonly<Record<Kind, Format>> = Object.freeze(
	{
		level: { type: 0x00, length: 1, steps: 1 },
		contact: { type: 0x00, length: 1, steps: 1 },
		motion: { type: 0x66, length: 1, steps: 1 },
		voltage: { type: 0x02, length: 2, steps: 100 },
		temperature: { type: 0x67, length: 2, steps: 10 },
		pressure: { type: 0x73, length: 2, steps: 10 },
		humidity: { type: 0x68, length: 1, steps: 2 },
		co2: { type: 0x7d, length: 2, steps: 1 },
		illuminance: { type: 0x65, length: 2, steps: 1 },
		distance: { type: 0x82, length: 4, steps: 10 },
		moisture: { type: 0x78, length: 1, steps: 1 },
		gas: WHOLE_NUMBER,
		pollution: { type: 0x7d, length: 2, steps: 1 },
		count: WHOLE_NUMBER,
		value: { type: 0x03, length: 2, steps: 100 },
	},
	true,
);
const LARGEST_VALUE = 327.67;

/** Empty for a value that LPP has no room for. */
function itemOf(channel: number, kind: Kind, value: number): number[] {
	const { type, length, steps } =
		kind === "value" && value > LARGEST_VALUE ? WHOLE_NUMBER : FORMATS[kind];
	const whole = Math.round(value * steps);
	const lowest = kind === "temperature" || kind === "value" ? -0x8000 : 0;
	if (whole < lowest || whole >= 256 ** length) return [];
	return [channel, type].concat([whole >>> 24, whole >> 16, whole >> 8, whole].slice(-length));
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
	let bytes: number[] = [];
	let taken = 0;
	while (taken < items.length && bytes.length + items[taken].length <= room)
		bytes = bytes.concat(items[taken++]);
	const battery = batteryMillivolts
		? itemOf(BATTERY_CHANNEL, "voltage", batteryMillivolts / 1000)
		: [];
	if (bytes.length + battery.length <= room) bytes = battery.concat(bytes);
	return { payload: new Uint8Array(bytes), taken };
}
