// What a sensor can measure. The display, the page, Home Assistant and both radio links go by this.

export interface Quantity {
	readonly label: string;
	readonly unit: string;
	readonly decimals: number;
	/** Home Assistant's. */
	readonly deviceClass?: string;
	/** The words for 0 and 1, if it has no other values. */
	readonly states?: readonly [string, string];
}

/** The direct link goes by their places and decimals, so those stay, and a new one goes to the end. */
// biome-ignore format: a table
const TABLE = {
	level: { label: "Input", unit: "", decimals: 0, states: ["Low", "High"] },
	contact: { label: "Contact", unit: "", decimals: 0, states: ["Closed", "Open"], deviceClass: "opening" },
	motion: { label: "Motion", unit: "", decimals: 0, states: ["Clear", "Detected"], deviceClass: "motion" },
	voltage: { label: "Voltage", unit: "V", decimals: 3, deviceClass: "voltage" },
	temperature: { label: "Temperature", unit: "°C", decimals: 2, deviceClass: "temperature" },
	pressure: { label: "Pressure", unit: "hPa", decimals: 2, deviceClass: "atmospheric_pressure" },
	humidity: { label: "Humidity", unit: "%", decimals: 1, deviceClass: "humidity" },
	co2: { label: "CO2", unit: "ppm", decimals: 0, deviceClass: "carbon_dioxide" },
	illuminance: { label: "Light", unit: "lx", decimals: 0, deviceClass: "illuminance" },
	distance: { label: "Distance", unit: "cm", decimals: 1, deviceClass: "distance" },
	moisture: { label: "Soil moisture", unit: "%", decimals: 0, deviceClass: "moisture" },
	gas: { label: "Gas resistance", unit: "kΩ", decimals: 1 },
	pollution: { label: "Air pollution", unit: "ppm", decimals: 0 },
	count: { label: "Count", unit: "", decimals: 3 },
	value: { label: "Value", unit: "", decimals: 3 },
} as const satisfies Record<string, Quantity>;

export type Kind = keyof typeof TABLE;
export const QUANTITIES: Readonly<Record<Kind, Quantity>> = Object.freeze(TABLE, true);
export const KINDS = Object.freeze(Object.keys(TABLE) as Kind[]);

export const MAX_SENSORS = 6;
export const MAX_NAME_BYTES = 24;
export const MAX_UNIT_BYTES = 8;

/** One quantity of one sensor. */
export interface Reading {
	/** The sensor's number, from 1. */
	readonly sensor: number;
	readonly kind: Kind;
	/** Null while it cannot be read. */
	value: number | null;
	/** What the owner calls the sensor, and the unit of the owner's scale. Either may be empty. */
	readonly name: string;
	readonly unit: string;
	/** The shortest name that tells it from the other readings of its board. */
	title: string;
}

export function idOf({ kind, sensor }: Pick<Reading, "kind" | "sensor">): string {
	return `${kind}_${sensor}`;
}

export function unitOf({ kind, unit }: Reading): string {
	return QUANTITIES[kind].unit || unit;
}

/** Null for what is no number. */
export function rounded(kind: Kind, value: number): number | null {
	return Number.isFinite(value) ? Number(value.toFixed(QUANTITIES[kind].decimals)) + 0 : null;
}

/** Fills in the titles of a board's readings, which come sensor by sensor. */
export function giveTitles(readings: Reading[]): Reading[] {
	const kinds = readings.map(({ kind }) => kind);
	for (const [index, reading] of readings.entries()) {
		const { sensor, kind, name } = reading;
		const { label } = QUANTITIES[kind];
		const givesMore = [index - 1, index + 1].some((other) => readings[other]?.sensor === sensor);
		const isOnlyOne = kinds.indexOf(kind) === kinds.lastIndexOf(kind);
		if (name) reading.title = givesMore ? `${name}: ${label}` : name;
		else reading.title = isOnlyOne ? label : `${label} ${sensor}`;
	}
	return readings;
}

/** As a person would say it: to a tenth, unless the owner has chosen the scale. */
export function textOf(reading: Reading): string {
	const { kind, value } = reading;
	const { states, decimals } = QUANTITIES[kind];
	if (value === null) return "–";
	if (states) return states[value];
	return `${decimals === 2 ? value.toFixed(1) : value} ${unitOf(reading)}`.trim();
}

/** The readings as the API gives them. One that cannot be read is left out. */
export function describeReadings(readings: readonly Reading[]): object[] {
	return readings
		.filter(({ value }) => value !== null)
		.map((reading) => ({
			id: idOf(reading),
			kind: reading.kind,
			value: reading.value,
			unit: unitOf(reading),
			name: reading.title,
			text: textOf(reading),
		}));
}

/** A byte that names a reading, on the air and in flash. */
export function codeOf({ sensor, kind }: Pick<Reading, "kind" | "sensor">): number {
	return (sensor << 5) | KINDS.indexOf(kind);
}

/** The kind is undefined for one that a later release has added. */
export function readCode(code: number): { sensor: number; kind: Kind | undefined } {
	return { sensor: code >> 5, kind: KINDS[code & 0x1f] };
}
