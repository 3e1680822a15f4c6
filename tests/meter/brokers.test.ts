import assert from "node:assert/strict";
import { test } from "node:test";
import { boardApi, eventually, liveSimulation } from "../helpers/live";
import { NEEDS_MOSQUITTO, startMosquitto } from "../helpers/mosquitto";

test("the meter scenario brings its broker, and takes a script's own telegrams", async (t) => {
	const { get, url } = await liveSimulation(t, { scenario: "meter", speed: 100 });
	await eventually(async () => (await get("/api/mqtt")).topics["smartmeter/a002/state"]);
	const body = "/A\r\n\r\n1.8.0(7.125*kWh)\r\n16.7.0(-42*W)\r\n!\r\n";
	await eventually(async () => {
		await fetch(`${url}/api/boards/house/serial`, { method: "POST", body });
		return /"e_kwh":7.125,"p_w":-42/.test((await get("/api/mqtt")).topics["smartmeter/a001/state"]);
	});
});

test("Mosquitto takes the password, the states and the last will", NEEDS_MOSQUITTO, async (t) => {
	const { topics, settings } = await startMosquitto(t);
	const simulation = await liveSimulation(t, { scenario: "meter", speed: 100 });
	const api = boardApi(simulation, "receiver");
	await api("PATCH", "/api/settings", { mqtt: { ...settings, password: "wrong" } });
	await eventually(async () =>
		/refuses the user or password/.test((await api("GET", "/api/status")).faults[0]?.message),
	);
	await api("PATCH", "/api/settings", { mqtt: settings });
	await eventually(() => topics.has("smartmeter/a001/state"));
	const { availability_topic } = JSON.parse(
		topics.get("homeassistant/sensor/signalbox_a001/p_w/config"),
	);
	assert.equal(topics.get(availability_topic), "online");
	simulation.world.boards.at(-1).powerCut(1e9);
	await eventually(() => topics.get(availability_topic) === "offline");
});
