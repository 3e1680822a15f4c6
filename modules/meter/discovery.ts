// Home Assistant's MQTT discovery: https://www.home-assistant.io/integrations/sensor.mqtt/

import { formatId } from "./frames";

/** The state's key, the entity's name, its device class and its unit. */
// biome-ignore format: a table
export const SENSORS = Object.freeze([
	["e_kwh", "Energy", "energy", "kWh"],
	["p_w", "Power", "power", "W"],
	["p1_w", "Power L1", "power", "W"],
	["p2_w", "Power L2", "power", "W"],
	["p3_w", "Power L3", "power", "W"],
	["bat_pct", "Battery", "battery", "%"],
] as const, true);

/** For the meters that count them, in the order of `COUNTER_NAMES`. */
// biome-ignore format: a table
export const COUNTER_SENSORS = Object.freeze([
	["e_out_kwh", "Energy fed in", "energy", "kWh"],
	["gas_m3", "Gas", "gas", "m³"],
	["water_m3", "Water", "water", "m³"],
] as const, true);

type Sensor = (typeof SENSORS)[number] | (typeof COUNTER_SENSORS)[number];

/** The present power alone. The state topic has every sample, but minutes or hours late. */
export function liveTopic(id: number): string {
	return `smartmeter/${formatId(id)}/live`;
}

export function stateTopic(id: number): string {
	return `smartmeter/${formatId(id)}/state`;
}

/** Topics hold ids alone: a name could hold a slash or a wildcard. */
export function discoveryTopic(id: number, [key]: Sensor): string {
	return `homeassistant/sensor/${deviceId(id)}/${key}/config`;
}

export function deviceId(id: number): string {
	return `signalbox_${formatId(id)}`;
}

export function discoveryConfig(
	id: number,
	name: string,
	sensor: Sensor,
	availability: string,
): string {
	return JSON.stringify(discoveryFields(id, name, sensor, availability));
}

export function discoveryFields(
	id: number,
	name: string,
	[key, label, deviceClass, unit]: Sensor,
	availability: string,
): object {
	const device = deviceId(id);
	const isOptional = COUNTER_SENSORS.some(([other]) => other === key);
	const isCounter = isOptional || deviceClass === "energy";
	return {
		name: label,
		unique_id: `${device}_${key}`,
		state_topic: stateTopic(id),
		value_template: `{{ value_json.${key}${isOptional ? " | default(None)" : ""} }}`,
		device_class: deviceClass,
		// The energy dashboard needs a total, and takes a fall as a new meter.
		state_class: isCounter ? "total_increasing" : "measurement",
		unit_of_measurement: unit,
		availability_topic: availability,
		device: {
			identifiers: [device],
			name: name || `Meter ${formatId(id)}`,
			manufacturer: "Signalbox",
		},
		origin: { name: "Signalbox" },
	};
}
