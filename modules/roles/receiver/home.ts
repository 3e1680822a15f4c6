import { entityOf, type HomeDevice, healthConfig, stateFrom } from "signalbox/links/home/entity";
import { patienceSeconds, sensorEntities } from "signalbox/links/home/sensor-topics";
import { MAX_SAMPLES, outlineOf } from "signalbox/meter/batch";
import {
	COUNTER_SENSORS,
	deviceId,
	discoveryFields,
	liveTopic,
	SENSORS,
} from "signalbox/meter/discovery";
import { formatId } from "signalbox/meter/frames";
import type { History } from "signalbox/meter/history";
import type { Pairing } from "signalbox/meter/pairing";
import type { Entity, HomeDevices, Using } from "signalbox/roles/role";
import { freezeGenerators } from "signalbox/system/generators";
import { Signal } from "signalbox/system/signal";
import { isComplete, type NodeFile, readNode, stateOf } from "./node-file";
import { nodeBase } from "./node-publisher";
import type { Roster } from "./roster";

type Services = Using<["identity", "mqtt"]>;

export function sensorDeviceId(id: number): string {
	return `signalbox_node_${formatId(id)}`;
}

/** Seconds after which a meter whose samples are this far apart counts as silent. */
export function meterPatience(step: number): number {
	return patienceSeconds(MAX_SAMPLES * step);
}

/** Each paired meter and sensor is a device in Home Assistant. */
export class NodeDevices implements HomeDevices {
	readonly changed = new Signal<string | undefined>();
	readonly #services: Services;
	readonly #roster: Roster;
	readonly #history: History;
	/** Those that each meter has given, so that one batch without the gas does not withdraw its entity. */
	#counters: Map<number, number> | undefined;

	constructor(services: Services, roster: Roster, history: History) {
		this.#services = services;
		this.#roster = roster;
		this.#history = history;
	}

	ids(): string[] {
		const roster = this.#roster;
		return [...roster.idsOf("meter").map(deviceId), ...roster.idsOf("sensor").map(sensorDeviceId)];
	}

	entitiesOf(device: string): Iterable<Entity> | undefined {
		const node = this.#roster.find(Number.parseInt(device.slice(-4), 16));
		if (node?.kind !== "sensor") return node ? this.meterEntities(node) : [];
		const file = readNode(node.id);
		return isComplete(file) ? this.nodeEntities(node, file) : undefined;
	}

	*meterEntities({ id, name }: Pairing): Generator<Entity> {
		const latest = this.#history.latest(id);
		const { step, bits } = latest ? outlineOf(latest.payload) : { step: undefined, bits: 0 };
		this.#counters ??= new Map();
		const known = bits | (this.#counters.get(id) ?? 0);
		this.#counters.set(id, known);
		const availability = `${this.#services.mqtt.base}/availability`;
		for (const sensor of [...SENSORS, ...COUNTER_SENSORS.filter((_, bit) => known & (1 << bit))]) {
			const fields = discoveryFields(id, name, sensor, availability);
			const source = sensor[2] === "power" ? { state_topic: liveTopic(id) } : {};
			const config = { ...fields, ...source, expire_after: step && meterPatience(step) };
			yield { component: "sensor", key: sensor[0], config };
		}
	}

	*nodeEntities({ id, name }: Pairing, file: NodeFile): Generator<Entity> {
		const { mqtt, identity } = this.#services;
		const base = nodeBase(mqtt, id);
		const device: HomeDevice = {
			id: sensorDeviceId(id),
			name: name || `Sensor ${formatId(id)}`,
			model: "Sensor node",
			via: identity.name,
			availability: [`${mqtt.base}/availability`, `${base}/availability`],
		};
		const health = (key: string, label: string, deviceClass: string, unit: string): Entity =>
			entityOf(device, "sensor", key, {
				...healthConfig(label, deviceClass, unit),
				...stateFrom(`${base}/state`, key),
			});
		yield* sensorEntities(device, base, stateOf(file));
		if (file.millivolts) yield health("battery", "Battery", "battery", "%");
		yield health("rssi", "Signal", "signal_strength", "dBm");
	}
}

freezeGenerators(NodeDevices.prototype.meterEntities, NodeDevices.prototype.nodeEntities);
