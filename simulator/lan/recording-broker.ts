import mqttPacket, { type Packet } from "mqtt-packet";
import type { Caller, Service } from "./lan";

/** Just enough of a broker to run in virtual time: it acknowledges messages and keeps them. */
export class RecordingBroker {
	readonly messages: { topic: string; text: string; retain: boolean }[] = [];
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

	publish(topic: string, payload: string): void {
		const packet: Packet = { cmd: "publish", topic, payload, qos: 0, dup: false, retain: false };
		for (const [caller, topics] of this.#subscriptions) {
			if (topics.includes(topic)) caller.send(mqttPacket.generate(packet));
		}
	}

	#take(caller: Caller, packet: Packet): void {
		const answer = (reply: Packet): void => caller.send(mqttPacket.generate(reply));
		const { messageId } = packet;
		if (packet.cmd === "connect") answer({ cmd: "connack", returnCode: 0, sessionPresent: false });
		if (packet.cmd === "pingreq") answer({ cmd: "pingresp" });
		if (packet.cmd === "subscribe") {
			this.#subscriptions.get(caller)?.push(...packet.subscriptions.map(({ topic }) => topic));
			answer({ cmd: "suback", messageId, granted: packet.subscriptions.map(() => 0) });
		}
		if (packet.cmd !== "publish") return;
		const { topic, payload, retain, qos } = packet;
		this.messages.push({ topic, text: String(payload), retain });
		if (qos > 0) answer({ cmd: "puback", messageId });
	}
}
