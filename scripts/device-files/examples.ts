// The repositories test a formatter with examples. These uplinks are packed by the firmware itself.

export interface Uplink {
	readonly description: string;
	readonly fPort: number;
	readonly payload: Uint8Array;
}

/** The exports of the sensor's and the tracker's payload.ts. */
export interface Packers {
	readonly BASIC_PORT: number;
	readonly DETAILED_PORT: number;
	itemsOf(readings: readonly object[]): number[][];
	packReport(items: number[][], batteryMillivolts: number, room: number): { payload: Uint8Array };
	packTracker(position: object, networks: object[], byName: boolean, room: number): Uint8Array;
	packDetailed(report: object, room: number): Uint8Array;
}

const SENSOR_PORT = 1;
const ROOM = 51;
const BATTERY_MV = 3960;

export const DOWNLINKS = Object.freeze([
	{ description: "Text for the display", data: { text: "Hello" } },
	{ description: "A report every ten minutes", data: { interval: 600 } },
	{ description: "Restart", data: { restart: true } },
	{ description: "Join again", data: { rejoin: true } },
]);

export function sensorUplinks({ itemsOf, packReport }: Packers): Uplink[] {
	const report = (description: string, ...readings: object[]): Uplink => {
		const { payload } = packReport(itemsOf(readings), BATTERY_MV, ROOM);
		return { description, fPort: SENSOR_PORT, payload };
	};
	return [
		report(
			"Temperature and humidity",
			{ sensor: 1, kind: "temperature", value: 21.5 },
			{ sensor: 1, kind: "humidity", value: 48 },
		),
		report(
			"An open contact, and frost at a second sensor",
			{ sensor: 1, kind: "contact", value: 1 },
			{ sensor: 2, kind: "temperature", value: -7.5 },
		),
	];
}

export function trackerUplinks(packers: Packers): Uplink[] {
	const position = {
		latitude: 59.9111,
		longitude: 10.7528,
		altitude: 12,
		hdop: 1.2,
		satellites: 9,
	};
	const networks = [{ ssid: "Example", bssid: "020000000001", rssi: -61 }];
	const report = {
		strongestFirst: [],
		byName: false,
		batteryMillivolts: BATTERY_MV,
		hasMoved: false,
	};
	return [
		{
			description: "Basic: a position and a Wi-Fi network",
			fPort: packers.BASIC_PORT,
			payload: packers.packTracker(position, networks, false, ROOM),
		},
		{
			description: "Detailed: a position after moving",
			fPort: packers.DETAILED_PORT,
			payload: packers.packDetailed({ ...report, position, hasMoved: true }, ROOM),
		},
		{
			description: "Detailed: a Wi-Fi network and no fix",
			fPort: packers.DETAILED_PORT,
			payload: packers.packDetailed({ ...report, strongestFirst: networks }, ROOM),
		},
	];
}
