import assert from "node:assert/strict";
import { createServer } from "node:http";
import { test } from "node:test";
import { inventForecast } from "../../simulator/lan/weather-server";
import { listenOnLoopback } from "../../simulator/workbench/listen";
import { HOME_WIFI_SETTINGS } from "../../simulator/world";
import { boardApi, eventually, liveSimulation } from "../helpers/live";
import { factoryBoard } from "../helpers/rig";
import { shows } from "../helpers/screen";

const STATION = { role: "station", ...HOME_WIFI_SETTINGS };

test("the weather is shown and printed, and old data is marked as old", () => {
	const { world, show, command, patch } = factoryBoard({
		settings: { ...STATION, "weather.places": "Oslo, 59.91, 10.75" },
	});
	world.run(5000);
	assert.ok(shows(show("Weather"), "Oslo") && shows(show("Weather"), "4°"));
	assert.match(command("/weather"), /Oslo: 4°, Fog, wind 24 km\/h\s+Thu 7°\/-1° Fog/);
	world.lan.names.clear();
	patch({ display: { on: false } });
	world.run(3 * 3_600_000);
	assert.match(command("/weather"), /Oslo: 4°.*\(3 h old, api.open-meteo.com was not found\)/);
});

test("a server on loopback is read, and each kind of bad answer is named", async (t) => {
	const answers = {
		1: (query) => [200, JSON.stringify(inventForecast(query, Date.now()))],
		2: () => [400, '{"error":true,"reason":"Latitude must be in range"}'],
		3: () => [200, "<html>Log in to this network</html>"],
	};
	const server = await listenOnLoopback(
		createServer(({ url }, response) => {
			const query = new URLSearchParams(url.split("?")[1]);
			const [status, body] = answers[Number(query.get("latitude"))](query);
			response.writeHead(status).end(body);
		}),
		0,
	);
	t.after(server.close);
	const api = boardApi(await liveSimulation(t, { scenario: "station", speed: 5 }), "platform");
	const weather = {
		server: `127.0.0.1:${server.port}`,
		units: "imperial",
		places: "A 1,0 1,0\nB; 2.0; 2.0\nC, 3.0, 3.0",
	};
	await api("PATCH", "/api/settings", { weather });
	const [a, b, c] = await eventually(async () => {
		const reports = await api("GET", "/api/weather");
		return /whole/.test(reports[2].warning) && reports;
	});
	assert.deepEqual(
		[a.forecast.temperature, a.warning, b.warning],
		[92, undefined, "Latitude must be in range"],
	);
	assert.equal(c.forecast, undefined);
});

test("the time clock outlives a power cut, and its CSV is safe in a spreadsheet", () => {
	const { world, board, press, show, request } = factoryBoard({
		settings: { ...STATION, "timeclock.jobs": 'Track\n=1+1, "quoted"' },
	});
	world.run(5000);
	show("Time clock");
	press();
	press(800);
	board.powerCut(3_600_000);
	world.run(3_605_000);
	assert.ok(shows(show("Time clock"), "Hold to stop"));
	press(800);
	assert.match(
		String(request("GET", "/api/timeclock.csv").body),
		/^\ufeffjob,start,end,seconds\r\n"'=1\+1, ""quoted""",2026-01-15 08:00:0\d,2026-01-15 09:00:\d\d,360\d\r\n$/,
	);
});
