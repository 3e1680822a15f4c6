import { eventPublication, statePublication } from "signalbox/links/home/sensor-topics";
import { formatId } from "signalbox/meter/frames";
import { type Publication, Publisher } from "signalbox/net/publisher";
import type { Using } from "signalbox/roles/role";
import { idOf, readCode } from "signalbox/sensors/reading";
import { chargeOf } from "signalbox/system/battery";
import { freezeGenerators } from "signalbox/system/generators";
import {
	changeNode,
	deleteNode,
	EVENT_FIELDS,
	type NodeFile,
	readNode,
	stateOf,
	storedNodes,
} from "./node-file";
import type { Roster } from "./roster";

export function nodeBase({ base }: { base: string }, id: number): string {
	return `${base}/${formatId(id)}`;
}

/** Publishes each sensor node's events, its state, and whether it is still heard. */
export class NodePublisher extends Publisher<number> {
	readonly #roster: Roster;

	constructor(services: Using<["backlog", "faults", "mqtt"]>, roster: Roster) {
		super(services);
		this.#roster = roster;
	}

	*publicationsOf(id: number): Generator<Publication | undefined> {
		const base = nodeBase(this.mqtt, id);
		const availability = `${base}/availability`;
		if (!this.#roster.findOf("sensor", id)) {
			yield { topic: `${base}/state`, text: "", retain: true };
			yield { topic: availability, text: "", retain: true, confirmed: true };
			if (!this.#roster.findOf("sensor", id)) deleteNode(id);
			return;
		}
		let file = readNode(id);
		if (file.layout === undefined) return;
		for (; file.events.length > 0; file = readNode(id)) {
			const [number, code, value] = file.events;
			const { sensor, kind = "contact" } = readCode(code);
			const event = { number, id: idOf({ sensor, kind }), value };
			yield statePublication(base, stateOf(file), healthOf(file), event);
			yield eventPublication(base, event);
			changeNode(id, ({ events }) => events.splice(0, events[0] === number ? EVENT_FIELDS : 0));
			yield undefined;
		}
		yield statePublication(base, stateOf(file), healthOf(file));
		yield { topic: availability, text: file.isSilent ? "offline" : "online", retain: true };
	}

	protected subjects(): number[] {
		return storedNodes();
	}
}

function healthOf({ millivolts, rssi, snr }: NodeFile): string {
	return `,"battery":${millivolts ? chargeOf(millivolts) : null},"rssi":${rssi},"snr":${snr}`;
}

freezeGenerators(NodePublisher.prototype.publicationsOf);
