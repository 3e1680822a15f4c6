// A board with sensors on MQTT, whether it publishes by itself or through a receiver.

import type { Command } from "signalbox/net/mqtt";
import type { Publication } from "signalbox/net/publisher";
import type { Entity } from "signalbox/roles/role";
import { idOf, QUANTITIES, type Reading, unitOf } from "signalbox/sensors/reading";
import { freezeGenerators } from "signalbox/system/generators";
import { entityOf, type HomeDevice, stateFrom } from "./entity";

export const MIN_INTERVAL_SECONDS = 20;
export const MAX_INTERVAL_SECONDS = 86_400;

/** What the owner asks of a sensor board from afar. */
export interface Wishes {
	readonly output?: boolean;
	/** Seconds. */
	readonly interval?: number;
}

export interface SensorState extends Wishes {
	readonly readings: readonly Reading[];
}

/** A contact or a PIR has changed. Each event of a board has the next number. */
export interface SensorEvent {
	readonly number: number;
	readonly id: string;
	readonly value: number;
}

/** Home Assistant's classes for the units that owners give to their own scales. */
// biome-ignore format: a table
const CLASSES_OF_UNITS = Object.freeze({
	count: [["kWh", "energy"], ["Wh", "energy"], ["L", "water"], ["mm", "precipitation"]],
	value: [["°C", "temperature"], ["V", "voltage"], ["A", "current"], ["W", "power"], ["bar", "pressure"], ["L", "volume_storage"], ["cm", "distance"], ["m", "distance"]],
}, true);

/** After three reports that have not come, a board counts as silent. */
export function patienceSeconds(interval: number): number {
	return 3 * interval + 60;
}

/** `more` is JSON members, each after a comma. With an event, the state is that of its moment. */
export function statePublication(
	base: string,
	{ readings, output, interval }: SensorState,
	more = "",
	event?: SensorEvent,
): Publication {
	let text = more;
	for (const reading of readings) {
		const id = idOf(reading);
		text += `,"${id}":${id === event?.id ? event.value : reading.value}`;
	}
	if (output !== undefined) text += `,"output":"${output ? "ON" : "OFF"}"`;
	if (interval !== undefined) text += `,"interval":${interval}`;
	return { topic: `${base}/state`, text: `{${text.slice(1)}}`, retain: true };
}

export function eventPublication(base: string, event: SensorEvent): Publication {
	return { topic: `${base}/event`, text: JSON.stringify(event), confirmed: true };
}

/** What a message on `BASE/output/set` or `BASE/interval/set` asks for, or what is wrong with it. */
export function readWishes({ path, text }: Command): Wishes | string {
	const word = text.toUpperCase();
	if (path.endsWith("output"))
		return word === "ON" || word === "OFF"
			? { output: word === "ON" }
			: "the output takes ON or OFF";
	return path.endsWith("interval") ? checkInterval(Number(text)) : "there is no such command";
}

export function checkInterval(interval: unknown): Wishes | string {
	const isWhole = typeof interval === "number" && Number.isInteger(interval);
	return isWhole && interval >= MIN_INTERVAL_SECONDS && interval <= MAX_INTERVAL_SECONDS
		? { interval }
		: `the interval must be a whole number from ${MIN_INTERVAL_SECONDS} to ${MAX_INTERVAL_SECONDS}`;
}

/** `asleep` is for a board that is off the broker between its reports. */
export function* sensorEntities(
	device: HomeDevice,
	base: string,
	{ readings, output, interval }: SensorState,
	asleep = false,
): Generator<Entity> {
	const state = `${base}/state`;
	const expiry = asleep ? patienceSeconds(interval ?? 0) : undefined;
	const command = (key: string): object => ({
		...stateFrom(state, key),
		command_topic: `${base}/${key}/set`,
		retain: asleep,
	});
	for (const reading of readings) {
		const isBinary = QUANTITIES[reading.kind].states !== undefined;
		yield entityOf(device, isBinary ? "binary_sensor" : "sensor", idOf(reading), {
			name: reading.title,
			...stateFrom(state, idOf(reading)),
			device_class: classOf(reading),
			expire_after: expiry,
			...(isBinary ? { payload_on: "1", payload_off: "0" } : measurement(reading)),
		});
	}
	if (output !== undefined)
		yield entityOf(device, "switch", "output", { name: "Output", ...command("output") });
	if (interval === undefined) return;
	yield entityOf(device, "number", "interval", {
		name: "Interval",
		...command("interval"),
		min: MIN_INTERVAL_SECONDS,
		max: MAX_INTERVAL_SECONDS,
		mode: "box",
		unit_of_measurement: "s",
		entity_category: "config",
	});
}

function classOf({ kind, unit }: Reading): string | undefined {
	if (kind !== "count" && kind !== "value") return QUANTITIES[kind].deviceClass;
	return CLASSES_OF_UNITS[kind].find(([known]) => known === unit)?.[1];
}

function measurement(reading: Reading): object {
	return {
		unit_of_measurement: unitOf(reading) || undefined,
		state_class: reading.kind === "count" ? "total_increasing" : "measurement",
	};
}

freezeGenerators(sensorEntities);
