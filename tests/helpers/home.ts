import { RecordingBroker } from "../../simulator/lan/recording-broker";
import { HOME_RECEIVER_SETTINGS } from "../../simulator/scenarios";
import { HOME_WIFI_SETTINGS, World } from "../../simulator/world";
import { rigFor } from "./rig";

export const ON_BROKER = { ...HOME_WIFI_SETTINGS, "mqtt.host": "broker.lan" };

/** A world with a broker, in virtual time. */
export function homeWorld({ seed = 1, loss = 0 } = {}) {
	const world = new World(seed);
	const broker = new RecordingBroker();
	world.air.defaultLink = { pathLoss: 105, loss };
	world.lan.serve("broker.lan", 1883, broker.service);
	const topicEnding = (end) => [...broker.retained.keys()].find((topic) => topic.endsWith(end));
	return {
		world,
		broker,
		add: (id, settings, options = {}) =>
			rigFor(world, { id, settings: { "display.on": false, ...settings }, ...options }),
		/** The retained message whose topic ends like this. */
		retained: (end) => broker.retained.get(topicEnding(end)),
		state: (node = "") => JSON.parse(broker.retained.get(topicEnding(`${node}/state`)) ?? "{}"),
		events: () =>
			broker.messages
				.filter(({ topic }) => topic.endsWith("/event"))
				.map(({ text }) => JSON.parse(text)),
		/** The configs that Home Assistant would find, by component, device and key. */
		entities: (device = "") =>
			Object.fromEntries(
				[...broker.retained]
					.filter(([topic]) => topic.startsWith("homeassistant/") && topic.includes(device))
					.map(([topic, text]) => [topic.split("/").slice(1, -1).join("/"), JSON.parse(text)]),
			),
	};
}

/** The same with a receiver, which has paired the letterbox and the garden. */
export function homeWithReceiver({ settings = {}, ...options } = {}) {
	const home = homeWorld(options);
	const receiver = home.add("receiver", { ...HOME_RECEIVER_SETTINGS, ...ON_BROKER, ...settings });
	const nodes = () => receiver.request("GET", "/api/nodes").json;
	return { ...home, receiver, nodes, node: (id) => nodes().find((each) => each.id === id) };
}

/** A board with these sensors and no link, once it has read them. */
export function boardWith(settings, parts = {}, options = {}) {
	const rig = rigFor(new World(), { id: "board", settings, parts, ...options });
	rig.world.run(8000);
	return {
		...rig,
		values: () => Object.fromEntries(rig.status().readings.map(({ id, value }) => [id, value])),
		faults: () => rig.status().faults.map(({ message }) => message),
	};
}

/** Changes a pin's level as a switch does, with bounces. */
export function bounce({ world, board }, pin, level) {
	for (const each of [level, 1 - level, level, 1 - level, level]) {
		board.setInput(pin, each);
		world.run(0.7);
	}
}
