import assert from "node:assert/strict";
import { test } from "node:test";
import { RecordingBroker } from "../../simulator/lan/recording-broker";
import { gardenSettings, letterboxSettings, sensorPins } from "../../simulator/scenarios";
import { ON_BROKER } from "../helpers/home";
import { MODELS, newBoard } from "./bench";

const UNPAIRED = { "sensor.key": "", "display.on": false };
const RECEIVER = { role: "receiver", "lorawan.region": "EU868" };

/** A receiver on the image, with a sensor on the image, would need two emulators on one clock. */
test("as a receiver, it pairs a sensor by a code, publishes its readings and switches its output", async (t) => {
	const chip = await newBoard(t, MODELS[1]);
	const { world, until } = chip;
	await chip.setUp(RECEIVER);
	chip.board.maxSpeed = 10;
	const { client, topics } = await chip.connectBroker();
	const { "sensor.key": _key, ...unpaired } = gardenSettings();
	const garden = world.addBoard({ id: "garden", settings: unpaired });
	await chip.request("POST", "/api/pairing");
	const { code } = await until(async () => (await chip.status()).receiver.pairing.waiting);
	await chip.showing(`${code.slice(0, 3)} ${code.slice(3)}`);
	assert.equal((await chip.request("PUT", "/api/pairing", { code, name: "Garden" })).status, 204);
	const config = await until(() =>
		topics.get("homeassistant/switch/signalbox_node_b002/output/config"),
	);
	const { state_topic, command_topic } = JSON.parse(config);
	assert.equal(JSON.parse(topics.get(state_topic)).pressure_1, 1013.2);
	client.publish(command_topic, "ON");
	await until(() => JSON.parse(topics.get(state_topic)).output === "ON", 120_000);
	const { faults, memory } = await chip.status();
	t.diagnostic(`system heap: ${memory.system.free} free, ${memory.system.lowest} at the lowest`);
	assert.deepEqual([garden.output, faults], [1, []]);
});

/** The image as a node, with a simulated receiver and its broker. */
async function nodeWithReceiver(t, model, settings) {
	const chip = await newBoard(t, model, { wiredFor: settings });
	const { world, until } = chip;
	const broker = new RecordingBroker();
	world.lan.serve("broker.lan", 1883, broker.service);
	await chip.setUp({ ...settings, ...UNPAIRED });
	const receiver = world.addBoard({ id: "receiver", settings: { ...RECEIVER, ...ON_BROKER } });
	await chip.pass(3000);
	const send = (method, body = "") => {
		const head = `${method} /api/pairing HTTP/1.1\r\nHost: 192.168.4.1\r\nContent-Length: ${body.length}`;
		const password = Buffer.from(`admin:${receiver.password}`).toString("base64");
		const connection = receiver.machine.tcp.connect(80, { onData: () => true, onClose() {} });
		connection.send(Buffer.from(`${head}\r\nAuthorization: Basic ${password}\r\n\r\n${body}`));
	};
	send("POST");
	const code = await until(async () => (await chip.status()).pairing.code);
	await chip.pass(3000);
	send("PUT", JSON.stringify({ code }));
	await until(() => broker.messages.some(({ topic }) => topic.endsWith("/state")));
	await until(() => chip.board.asleep, 240_000);
	return { chip, broker };
}

for (const model of MODELS) {
	test(`${model}: a flap wakes it, and is at the broker within 2 s`, async (t) => {
		const { chip, broker } = await nodeWithReceiver(t, model, letterboxSettings(model));
		const { world, board, until } = chip;
		const events = () => broker.messages.filter(({ topic }) => topic.endsWith("/event"));
		for (const [count, level] of [1, 0, 1, 0].entries()) {
			await chip.pass(10_000);
			const start = world.time.now;
			board.setInput(sensorPins(model).wake, level);
			await until(() => events().length > count);
			const delay = world.time.now - start;
			await until(() => board.asleep);
			const awake = board.awakeMs;
			t.diagnostic(`at the broker after ${delay.toFixed(0)} ms, awake for ${awake.toFixed(0)} ms`);
			assert.ok(delay < 2000 && awake < 1500);
		}
		assert.deepEqual(
			events().map(({ text }) => JSON.parse(text).value),
			[1, 0, 1, 0],
		);
	});
}

test("a sleeping garden is awake for under 1.5 s a report, and keeps its output", async (t) => {
	const settings = { ...gardenSettings(), "power.sleep": true, "sensor.interval": 200 };
	const { chip, broker } = await nodeWithReceiver(t, MODELS[0], settings);
	const { board, until } = chip;
	const topic = broker.messages.findLast((each) => each.topic.endsWith("/state")).topic;
	for (let report = 0; report < 4; report++) {
		const { starts } = board;
		await until(() => board.starts > starts && board.asleep, 240_000);
		t.diagnostic(`awake for ${board.awakeMs.toFixed(0)} ms`);
		assert.ok(board.awakeMs < 1500);
	}
	broker.publish(topic.replace("state", "output/set"), "ON");
	const starts = board.starts;
	await until(() => board.starts === starts + 2 && board.asleep, 480_000);
	const { output, temperature_2 } = JSON.parse(broker.retained.get(topic));
	assert.deepEqual([output, temperature_2, board.circuit.gpio.level(17)], ["ON", 21.5, 1]);
});

test("asleep between its reports, it sends a flap to Mosquitto over Wi-Fi", async (t) => {
	const settings = { ...letterboxSettings(), "sensor.link": "mqtt", "display.on": false };
	const chip = await newBoard(t, MODELS[0], { wiredFor: settings });
	const { board, until } = chip;
	await chip.setUp(settings);
	const { topics } = await chip.connectBroker();
	await until(() => board.asleep, 240_000);
	chip.keepRealTime();
	board.setInput(sensorPins(MODELS[0]).wake, 1);
	await until(() => topics.get(`signalbox/${chip.name}/event`));
	await until(() => board.asleep, 10_000);
	assert.equal(JSON.parse(topics.get(`signalbox/${chip.name}/state`)).contact_1, 1);
	assert.equal(topics.get(`signalbox/${chip.name}/availability`), "online");
});
