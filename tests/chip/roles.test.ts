import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { Symbols } from "../../simulator/emulator/profile";
import { receiverSettings, senderSettings, sparePin } from "../../simulator/scenarios";
import { imageFolder } from "../../tools/sdk/image";
import { decodeUplink } from "../helpers/formatter";
import { MODELS, newBoard } from "./bench";

const REGION = { "lorawan.region": "EU868" };

for (const model of MODELS) {
	test(`${model}: a sensor reads its I²C chip, also one that was absent at first`, async (t) => {
		const chip = await newBoard(t, model, { parts: { celsius: -7.5, sensors: false } });
		const device = await chip.setUpDevice({ "sensor.kind": "tmp102" });
		assert.match((await chip.status()).faults[0].message, /tmp102 sensor cannot be read/);
		chip.board.parts.sensors = true;
		const uplinks = device.uplinks.length;
		await chip.until(() => device.uplinks.length > uplinks, 200_000);
		assert.deepEqual(decodeUplink(device.uplinks.at(-1)), { battery: 3.96, celsius: -7.5 });
	});

	test(`${model}: a tracker sends its fix and the router that it sees`, async (t) => {
		const settings = { role: "tracker", "tracker.wifi": "name", "pins.serial": sparePin(model) };
		const chip = await newBoard(t, model, { wiredFor: settings });
		chip.board.role = "tracker";
		const device = await chip.setUpDevice(settings);
		const whole = () =>
			device.uplinks.map(decodeUplink).find((data) => data.latitude && data.names?.length);
		const { latitude, names } = await chip.until(whole, 200_000);
		assert.deepEqual([latitude.toFixed(2), names], ["59.91", ["Workshop"]]);
		let turns = 0;
		const symbols = new Symbols(join(imageFolder(model), "app.elf"));
		chip.board.startProfile(symbols).onTurn = () => turns++;
		await chip.pass(2000);
		assert.ok(turns > 0 && turns < 2000, `the event loop rests between sentences: ${turns} turns`);
	});

	for (const role of ["mesh", "terminal"]) {
		test(`${model}: in the role ${role}, it talks with a simulated board`, async (t) => {
			const chip = await newBoard(t, model);
			const settings = { ...REGION, role, "mesh.key": "7a".repeat(16) };
			await chip.setUp(settings);
			const peer = chip.world.addBoard({ id: "peer", settings });
			await chip.pass(2000);
			await chip.request("POST", "/api/messages", { text: "Grüße" });
			await chip.until(() => peer.console.includes("Grüße"));
			await chip.pass(1000);
			peer.type("Heard you\r");
			await chip.showing("Heard you");
			assert.equal((await chip.get("/api/messages")).at(-1).text, "Heard you");
		});
	}

	test(`${model}: in a range test, it listens again in time for each answer`, async (t) => {
		const chip = await newBoard(t, model);
		const settings = { ...REGION, role: "terminal" };
		await chip.setUp(settings);
		chip.world.addBoard({ id: "peer", settings });
		await chip.patch({ terminal: { rangeTest: true } });
		await chip.pass(30_000);
		await chip.request("POST", "/api/display", { page: "Terminal" });
		await chip.showing("Loss 0%", 5000);
	});

	test(`${model}: a sender's readings reach a simulated receiver`, async (t) => {
		const settings = senderSettings(0, model);
		const chip = await newBoard(t, model, { wiredFor: settings });
		chip.board.role = "meter-sender";
		await chip.setUp(settings);
		const peer = chip.world.addBoard({ id: "peer", settings: receiverSettings(["House"]) });
		await chip.until(() => peer.flash.get("/signalbox/history/0"), 200_000);
		assert.deepEqual((await chip.status()).faults, []);
	});

	test(`${model}: a receiver publishes readings on MQTT, and takes text from it`, async (t) => {
		const chip = await newBoard(t, model);
		await chip.setUp(receiverSettings(["House"]));
		chip.board.maxSpeed = 10;
		const { client, topics } = await chip.connectBroker();
		chip.world.addBoard({ id: "peer", settings: senderSettings(0) });
		const state = await chip.until(() => topics.get("smartmeter/a001/state"), 400_000);
		assert.ok(JSON.parse(state).e_kwh > 0, state);
		const config = await chip.until(() =>
			topics.get("homeassistant/sensor/signalbox_a001/e_kwh/config"),
		);
		const { availability_topic } = JSON.parse(config);
		assert.equal(topics.get(availability_topic), "online");
		client.publish(availability_topic.replace("availability", "display/set"), "Grüße");
		await chip.showing("Grüße");
		assert.ok((await chip.get("/api/meters/history?id=a001")).length > 0);
	});

	test(`${model}: a station shows its timetable by the network's time, and keeps it`, async (t) => {
		const chip = await newBoard(t, model);
		await chip.setUp({ role: "station" });
		const time = await chip.until(async () => (await chip.status()).time.now);
		const soon = new Date(time + 600_000).toISOString().slice(11, 16);
		const { status } = await chip.request(
			"PUT",
			"/api/timetable",
			`time,destination\n${soon},Harbour`,
		);
		assert.equal(status, 200);
		await chip.powerCut();
		await chip.showing("Harbour");
	});
}

test("t-beam-sx1262: a tracker reads the built-in receiver, and wakes it from UBX", async (t) => {
	const chip = await newBoard(t, "t-beam-sx1262");
	chip.board.role = "tracker";
	const device = await chip.setUpDevice({ role: "tracker" });
	await chip.until(() => device.uplinks.map(decodeUplink).some((data) => data.latitude), 200_000);
	const { serialSource } = chip.board;
	serialSource.receiver.leaveInBinaryMode();
	serialSource.fix = { ...serialSource.fix, latitude: 60.5 };
	const hasMoved = () => device.uplinks.map(decodeUplink).some((data) => data.latitude > 60);
	await chip.until(hasMoved, 400_000);
	assert.deepEqual([(await chip.status()).diagnosis, chip.board.starts], [[], 2]);
});
