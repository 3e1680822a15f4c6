import { RecordingBroker } from "../../simulator/lan/recording-broker";
import { receiverSettings, senderSettings } from "../../simulator/scenarios";
import { World } from "../../simulator/world";
import { rigFor } from "./rig";

/** Senders, a receiver and a broker in virtual time. */
export function meterBridge(count = 1, { seed = 1, loss = 0, settings = {} } = {}) {
	const world = new World(seed);
	const broker = new RecordingBroker();
	const names = ["House", "Workshop", "Barn"].slice(0, count);
	const common = { "display.on": false, ...settings };
	world.air.defaultLink = { pathLoss: 105, loss };
	world.lan.serve("broker.lan", 1883, broker.service);
	const senders = names.map((id, index) =>
		rigFor(world, { id, settings: { ...senderSettings(index), ...common } }),
	);
	const receiver = rigFor(world, {
		id: "receiver",
		settings: { ...receiverSettings(names), "mqtt.host": "broker.lan", ...common },
	});
	return {
		world,
		broker,
		senders,
		receiver,
		/** A sender's history, as rows of the CSV's columns. */
		rows(id = "a001") {
			const [heading, ...lines] = String(
				receiver.request("GET", `/api/meters/history.csv?id=${id}`).body,
			)
				.trim()
				.split("\r\n");
			return lines.map((text) =>
				Object.fromEntries(text.split(",").map((cell, at) => [heading.split(",")[at], cell])),
			);
		},
		published: (id = "a001") =>
			broker.messages
				.filter(({ topic }) => topic === `smartmeter/${id}/state`)
				.map(({ text }) => JSON.parse(text)),
		live: (id = "a001") =>
			broker.messages
				.filter(({ topic }) => topic === `smartmeter/${id}/live`)
				.map(({ text }) => JSON.parse(text)),
	};
}
