import assert from "node:assert/strict";
import { test } from "node:test";
import { HOME_WIFI } from "../../simulator/world";
import { projectVersion } from "../../tools/version";
import { improvClient } from "../helpers/improv";
import { factoryBoard, provisionedBoard } from "../helpers/rig";

/** The client waits in real time, so the world has to move by itself. */
function connect(t, rig) {
	const moving = setInterval(() => rig.world.run(50), 1);
	const connection = improvClient(t, rig.board);
	t.after(() => clearInterval(moving));
	return connection;
}

function packet(type, data) {
	const bytes = [...Buffer.from("IMPROV"), 1, type, data.length, ...data];
	return Uint8Array.of(...bytes, bytes.reduce((sum, byte) => sum + byte) & 0xff);
}

test("the browser's client learns the firmware, scans, joins, and gets the page's address", async (t) => {
	const rig = factoryBoard();
	const odd = { ssid: "Grüße\n\b☕", password: "new\rline\x7f IMPROV\x01", rssi: -70 };
	rig.world.routers.length = 1;
	rig.world.routers.push(
		odd,
		{ ssid: "Cafe", password: "", rssi: -80 },
		{ ...HOME_WIFI, rssi: -90 },
	);
	const { client, complaints } = connect(t, rig);
	const { firmware, version, chipFamily, name } = await client.initialize(1500);
	assert.deepEqual(
		[firmware, version, chipFamily, name, client.state],
		["Signalbox", projectVersion(), "ESP32", rig.status().name, 2],
	);
	assert.deepEqual((await client.scan()).map(Object.values), [
		["Cafe", -80, false],
		[odd.ssid, -70, true],
		[HOME_WIFI.ssid, HOME_WIFI.rssi, true],
	]);
	await client.provision(odd.ssid, odd.password);
	assert.deepEqual(
		[client.state, client.nextUrl, rig.status().network.ssid],
		[4, "http://192.168.1.50/", odd.ssid],
	);
	await assert.rejects(client.getHostname(), /UNKNOWN_RPC_COMMAND/);
	assert.deepEqual([complaints, rig.messages()], [[], []]);
});

test("a network that cannot be joined is refused, and the one before stays", async (t) => {
	const rig = provisionedBoard({ model: "heltec-v3" });
	rig.world.run(10_000);
	const { client } = connect(t, rig);
	assert.equal((await client.initialize(1500)).chipFamily, "ESP32-S3");
	assert.equal(client.nextUrl, "http://192.168.1.50/");
	for (const [ssid, password] of [
		[HOME_WIFI.ssid, "mistyped one"],
		["Nowhere", "long enough"],
		[HOME_WIFI.ssid, "short"],
		["", ""],
	])
		await assert.rejects(client.provision(ssid, password), /UNABLE_TO_CONNECT/);
	rig.world.run(10_000);
	assert.deepEqual(
		[rig.status().network.station, rig.status().network.ssid],
		["connected", HOME_WIFI.ssid],
	);
	await client.provision(HOME_WIFI.ssid, HOME_WIFI.password);
});

test("packets and typed lines share the port, also when a packet is damaged or cut off", () => {
	const { world, board, command, messages } = factoryBoard();
	const answerTo = (bytes) => {
		const heard = [];
		board.onSerial = (piece) => heard.push(...piece);
		board.type(bytes);
		world.run(1000);
		return Buffer.from(heard);
	};
	const malformed = Buffer.from(packet(2, [1]));
	world.run(1000);
	assert.ok(answerTo(packet(3, [2, 0]).with(-1, 0)).includes(malformed));
	assert.ok(answerTo(packet(3, [1, 2, 9, 65])).includes(malformed));
	assert.ok(
		answerTo(Uint8Array.of(...Buffer.from("half a lIM"), ...packet(3, [2, 0]))).includes(
			Buffer.from(packet(1, [2])),
		),
	);
	answerTo(packet(3, [1, 40, ...new Array(40).fill(7)]).subarray(0, 20));
	assert.match(command("/get role"), /role = "sensor"/);
	command("/set role station");
	command("IMPROVE IT");
	assert.deepEqual(
		messages().map(({ text }) => text),
		["IMPROVE IT"],
	);
});
