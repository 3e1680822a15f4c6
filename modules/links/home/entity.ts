// Home Assistant's MQTT discovery: https://www.home-assistant.io/integrations/mqtt/#mqtt-discovery

import type { Entity } from "signalbox/roles/role";

/** What the entities of one device have in common. */
export interface HomeDevice {
	/** It is part of topics, so it holds nothing that the owner has typed. */
	readonly id: string;
	readonly name: string;
	readonly model: string;
	readonly version?: string;
	/** The id of the board through which it is heard. */
	readonly via?: string;
	/** It is available while all of these topics say "online". */
	readonly availability: readonly string[];
}

export function entityOf(
	{ id, name, model, version, via, availability }: HomeDevice,
	component: Entity["component"],
	key: string,
	own: object,
): Entity {
	const config = {
		...own,
		unique_id: `${id}_${key}`,
		availability: availability.map((topic) => ({ topic })),
		availability_mode: "all",
		device: {
			identifiers: [id],
			name,
			model,
			manufacturer: "Signalbox",
			sw_version: version,
			via_device: via,
		},
		origin: { name: "Signalbox" },
	};
	return { component, key, config };
}

/** The part of a config that takes the state from one member of a topic's JSON. */
export function stateFrom(topic: string, member: string): object {
	// The topic of a removed node is emptied, which Home Assistant may see before the entity goes.
	const template = `{{ value_json.${member} if value else None }}`;
	return { state_topic: topic, value_template: template };
}

/** A figure about the device itself, such as its battery or its signal. */
export function healthConfig(name: string, deviceClass: string, unit: string): object {
	return {
		name,
		device_class: deviceClass,
		unit_of_measurement: unit,
		state_class: "measurement",
		entity_category: "diagnostic",
	};
}
