import assert from "node:assert/strict";
import { test } from "node:test";
import { receiverSettings, senderSettings } from "../../simulator/scenarios";
import { eventually, liveSimulation } from "../helpers/live";
import { startMosquitto } from "../helpers/mosquitto";
import { onXs } from "./lockstep/engine";

test("on real XS, the SDK's MQTT client carries readings, display text and the last will", async (t) => {
	const { client, topics, settings } = await startMosquitto(t);
	const { world } = await liveSimulation(t, { scenario: "factory", speed: 20 });
	const mqtt = Object.fromEntries(
		Object.entries(settings).map(([name, value]) => [`mqtt.${name}`, value]),
	);
	world.addBoard({ id: "sender", settings: senderSettings(0), engine: onXs() });
	const receiver = world.addBoard({
		id: "receiver",
		settings: { ...receiverSettings(["House"]), ...mqtt },
		engine: onXs(),
	});
	assert.equal(
		JSON.parse(
			await eventually(() => topics.get("smartmeter/a001/state"), 20_000).catch(() =>
				assert.fail(receiver.console),
			),
		).id,
		"a001",
	);
	const { availability_topic } = JSON.parse(
		topics.get("homeassistant/sensor/signalbox_a001/e_kwh/config"),
	);
	client.publish(availability_topic.replace("availability", "display/set"), "Grüße");
	await eventually(() => receiver.console.includes("<MQTT> Grüße"));
	receiver.powerCut(1e9);
	await eventually(() => topics.get(availability_topic) === "offline");
});
