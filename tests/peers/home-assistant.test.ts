import assert from "node:assert/strict";
import { test } from "node:test";
import { loopbackService } from "../../simulator/lan/loopback";
import { senderSettings } from "../../simulator/scenarios";
import { HOME_WIFI_SETTINGS } from "../../simulator/world";
import { boardApi, eventually, liveSimulation } from "../helpers/live";
import { startMosquitto } from "../helpers/mosquitto";
import { p1 } from "../helpers/telegrams";
import { startHomeAssistant } from "./hass";

const EXPECTED = {
	"Letterbox Flap": "off",
	"Letterbox Battery": "80 %",
	"Letterbox Signal": "-91 dBm",
	"Garden Temperature 1": "21.5 °C",
	"Garden Pressure": "1013.2 hPa",
	"Garden Humidity": "48 %",
	"Garden Pond": "21.5 °C",
	"Garden Soil moisture": "88 %",
	"Garden Output": "off",
	"Garden Interval": "60 s",
	"hall Wi-Fi signal": "-58 dBm",
	"cellar CO2": "640 ppm",
	"cellar Light": "320 lx",
	"cellar Gas": "0 kWh",
	// 1.25 V, to the nearest step of the converter.
	"cellar Tank": "124.983 L",
	"cellar Motion": "off",
	"House Energy": "12.5 kWh",
	"House Energy fed in": "3.25 kWh",
	"House Power": "-600 W",
	"House Gas": "2345.678 m³",
	"House Water": "456.789 m³",
};
const TELEGRAM = p1(
	...["1-0:1.8.0(12.5*kWh)", "1-0:2.8.0(3.25*kWh)", "1-0:1.7.0(0*kW)", "1-0:2.7.0(0.6*kW)"],
	...["0-1:24.1.0(003)", "0-1:24.2.1(260115080000W)(02345.678*m3)"],
	...["0-2:24.1.0(007)", "0-2:24.2.1(260115080000W)(00456.789*m3)"],
);
const CELLAR = {
	...{
		"wifi.hostname": "cellar",
		"sensor.link": "mqtt",
		"sensor.kind": "scd4x",
		"sensor2.kind": "bh1750",
	},
	...{ "sensor3.kind": "pulses", "pins.sensor3": 13, "sensor3.name": "Gas", "sensor3.unit": "kWh" },
	...{ "sensor4.kind": "analog", "pins.sensor4": 36, "sensor4.name": "Tank", "sensor4.unit": "L" },
	...{ "sensor4.scale": 100, "sensor5.kind": "pir", "pins.sensor5": 38 },
};

test("Home Assistant creates the entities, shows the values and switches the output", async (t) => {
	const { settings: mqtt } = await startMosquitto(t);
	const home = await startHomeAssistant(t, mqtt);
	const simulation = await liveSimulation(t, { scenario: "home", speed: 10 });
	const { world, bench } = simulation;
	const [letterbox, garden] = world.boards;
	const receiver = boardApi(simulation, "receiver");
	const shows = async (expected, limit?) => {
		let states = {};
		const agrees = async () => {
			states = await home.states();
			return Object.entries(expected).every(([name, state]) => states[name] === state);
		};
		await eventually(agrees, limit).catch(() =>
			assert.deepEqual(states, { ...states, ...expected }),
		);
	};
	t.diagnostic(`Home Assistant ${home.version}`);
	world.lan.serve("mosquitto.lan", mqtt.port, loopbackService(bench.pacer, mqtt.host, mqtt.port));
	const broker = Object.entries({ ...mqtt, host: "mosquitto.lan" }).map(([name, value]) => [
		`mqtt.${name}`,
		value,
	]);
	world.addBoard({
		id: "cellar",
		settings: { ...HOME_WIFI_SETTINGS, ...Object.fromEntries(broker), ...CELLAR },
	});
	const house = world.addBoard({
		id: "house",
		settings: { ...senderSettings(0), "meter.step": 1 },
	});
	house.serialSource.encode = () => Buffer.from(TELEGRAM);
	await receiver("POST", "/api/meters/senders", { id: "a001", key: "1".repeat(32), name: "House" });
	await receiver("PATCH", "/api/settings", {
		...Object.fromEntries(broker),
		"wifi.hostname": "hall",
	});
	await shows(EXPECTED);

	await eventually(() => letterbox.asleep);
	await simulation.post("/api/boards/letterbox/contact", { open: true });
	await shows({ "Letterbox Flap": "on" });
	await home.act("switch/turn_on", "switch.garden_output");
	await home.act("number/set_value", "number.garden_interval", { value: 30 });
	await home.act("text/set_value", "text.hall_display", { value: "Grüße" });
	const changed = {
		"Letterbox Flap": "on",
		"Garden Output": "on",
		"Garden Interval": "30 s",
		"hall Display": "Grüße",
	};
	await shows(changed);
	assert.equal(garden.output, 1);
	assert.deepEqual(home.complaints(), []);

	await home.restart();
	const started = Date.now();
	await shows({ ...EXPECTED, ...changed }, 5000);
	t.diagnostic(`every state was back ${Date.now() - started} ms after the restart`);

	garden.parts.sensors = false;
	await shows({ "Garden Pond": "unknown °C" });
	garden.powerCut(3_600_000);
	await shows({
		"Garden Pond": "unavailable °C",
		"Garden Output": "unavailable",
		"Letterbox Flap": "on",
	});
	await receiver("DELETE", "/api/nodes?id=b002");
	await shows({ "Garden Pond": undefined, "Garden Output": undefined });
	await receiver("PATCH", "/api/settings", { mqtt: { discovery: false } });
	await shows({
		"Letterbox Flap": undefined,
		"House Energy": undefined,
		"hall Display": undefined,
	});
	assert.deepEqual(home.complaints(), []);
});
