import mqttPacket, { type Packet } from "mqtt-packet";
import type { Caller, Service } from "./lan";

/** Just enough of a broker to run in virtual time: it acknowledges messages and lists them. */
export class RecordingBroker {
	readonly messages: { topic: string; text: string; retain: boolean }[] = [];
	/** The last retained message of each topic. */
	readonly retained = new Map<string, string>();
	readonly #subscriptions = new Map<Caller, string[]>();
	#up = true;

	readonly service: Service = (caller) => {
		if (!this.#up) return undefined;
		const parser = mqttPacket.parser().on("packet", (packet) => this.#take(caller, packet));
		this.#subscriptions.set(caller, []);
		return {
			onData: (bytes) => !this.#subscriptions.has(caller) || parser.parse(bytes) >= 0,
			onClose: () => this.#subscriptions.delete(caller),
		};
	};

	/** While it is down, connections are dropped and refused. */
	setUp(up: boolean): void {
		this.#up = up;
		if (up) return;
		for (const caller of this.#subscriptions.keys()) caller.end();
		this.#subscriptions.clear();
	}

	publish(topic: string, payload: string, retain = false): void {
		if (retain && payload === "") this.retained.delete(topic);
		else if (retain) this.retained.set(topic, payload);
		for (const [caller, filters] of this.#subscriptions) deliver(caller, filters, topic, payload);
	}

	#take(caller: Caller, packet: Packet): void {
		const answer = (reply: Packet): void => caller.send(mqttPacket.generate(reply));
		const { messageId } = packet;
		if (packet.cmd === "connect") answer({ cmd: "connack", returnCode: 0, sessionPresent: false });
		if (packet.cmd === "pingreq") answer({ cmd: "pingresp" });
		if (packet.cmd === "subscribe") {
			const filters = packet.subscriptions.map(({ topic }) => topic);
			this.#subscriptions.get(caller)?.push(...filters);
			answer({ cmd: "suback", messageId, granted: filters.map(() => 0) });
			for (const [topic, payload] of this.retained) deliver(caller, filters, topic, payload);
		}
		if (packet.cmd !== "publish") return;
		const { topic, payload, retain, qos } = packet;
		this.messages.push({ topic, text: String(payload), retain });
		this.publish(topic, String(payload), retain);
		if (qos > 0) answer({ cmd: "puback", messageId });
	}
}

/** Of MQTT's wildcards, it knows `+`. */
function deliver(caller: Caller, filters: readonly string[], topic: string, payload: string): void {
	const levels = topic.split("/");
	const matches = (filter: string[]): boolean =>
		filter.length === levels.length &&
		filter.every((part, at) => part === "+" || part === levels[at]);
	if (filters.some((filter) => matches(filter.split("/"))))
		caller.send(
			mqttPacket.generate({ cmd: "publish", topic, payload, qos: 0, dup: false, retain: false }),
		);
}
