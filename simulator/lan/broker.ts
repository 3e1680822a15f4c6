import { createServer } from "node:net";
import { Aedes } from "aedes";
import { type Listening, listenOnLoopback } from "../workbench/listen";

export interface Broker extends Listening {
	/** The last message of each topic. */
	readonly topics: ReadonlyMap<string, string>;
}

const MAX_TOPICS = 200;

/** A real MQTT broker on loopback. */
export async function startBroker(port: number): Promise<Broker> {
	const aedes = await Aedes.createBroker();
	const topics = new Map<string, string>();
	aedes.on("publish", ({ topic, payload }) => {
		const hasRoom = topics.has(topic) || topics.size < MAX_TOPICS;
		if (hasRoom && !topic.startsWith("$")) topics.set(topic, String(payload));
	});
	try {
		const server = await listenOnLoopback(createServer({ noDelay: true }, aedes.handle), port);
		const close = (): void => {
			server.close();
			aedes.close();
		};
		return { url: `mqtt://127.0.0.1:${server.port}`, port: server.port, topics, close };
	} catch (error) {
		aedes.close();
		throw error;
	}
}
