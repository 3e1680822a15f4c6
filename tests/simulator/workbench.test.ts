import assert from "node:assert/strict";
import { test } from "node:test";
import { eventually, liveSimulation } from "../helpers/live";
import { basic } from "../helpers/rig";
import { shows } from "../helpers/screen";

test("a script drives the default scenario through the workbench's routes", async (t) => {
	const { get, post, screen, url } = await liveSimulation(t, { scenario: "lorawan", speed: 50 });
	const [board] = await get("/api/boards");
	assert.deepEqual([board.model, board.role], ["heltec-v2", "sensor"]);
	const device = async () => (await get("/api/network/devices"))[0];
	const { devEui } = await eventually(async () => (await device()).uplinks.length > 0 && device());

	await post(`/api/network/devices/${devEui}/downlink`, { hex: "4869" });
	await eventually(async () => shows(await screen(board.id), "Hi"));
	await post(`/api/boards/${board.id}/button`, { ms: 100 });
	await eventually(async () => shows(await screen(board.id), "3.96 V"));

	const headers = { Authorization: basic(board.password) };
	const status = await (await fetch(`${board.url}/api/status`, { headers })).json();
	assert.equal(status.lorawan.state, "joined");
	await post(`/api/boards/${board.id}/console`, { line: "/get role" });
	await eventually(async () =>
		(await get(`/api/boards/${board.id}/console`)).text.includes('role = "sensor"'),
	);
	assert.ok((await get(`/api/boards/${board.id}/battery`)).averageMilliamps > 100);

	const counters = await get(`/api/boards/${board.id}/counters`);
	assert.ok(counters.i2cBytes > 1024 && counters.spiBytes > 0 && counters.flashWrites > 0);

	await post(`/api/boards/${board.id}/power-cut`);
	await eventually(async () => (await device()).uplinks.at(-1).fCnt >= 64);
	await post("/api/air", { to: board.id, hex: "c0ffee" });
	assert.ok(
		(await get("/api/air")).some(({ from, hex }) => from === "foreign" && hex === "c0ffee"),
	);
	const capture = Buffer.from(await (await fetch(`${url}/api/air.pcap`)).arrayBuffer());
	assert.equal(capture.readUInt32LE(20), 270);
});

test("the workbench names what is wrong with a call", async (t) => {
	const { post } = await liveSimulation(t, { scenario: "lorawan" });
	const cases = [
		["/api/boards/nobody/button", {}, 404, /no board "nobody"/],
		["/api/boards/sensor/button", { ms: -1 }, 422, /ms must be/],
		["/api/boards/sensor/serial", {}, 409, /reads no meter/],
		["/api/links", { a: "sensor", b: "x", up: true }, 404, /no board "x"/],
		["/api/air", { to: "sensor", hex: "xyz" }, 422, /hex must be/],
		["/api/network/devices/00/downlink", {}, 404, /no device/],
	];
	for (const [path, body, status, cause] of cases) {
		const response = await post(path, body);
		assert.equal(response.status, status);
		assert.match((await response.json()).error, cause);
	}
});
