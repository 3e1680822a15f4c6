import assert from "node:assert/strict";
import { test } from "node:test";
import { gardenSettings, letterboxSettings, senderSettings } from "../../simulator/scenarios";
import { bounce, homeWithReceiver, homeWorld, ON_BROKER } from "../helpers/home";

const MINUTE = 60_000;
const METER = { "meter.senders": `a001 ${"1".repeat(32)} House` };
const keysOf = (entities) => Object.keys(entities).map((path) => path.split("/").at(-1));

for (const role of [
	"sensor",
	"tracker",
	"mesh",
	"terminal",
	"meter-sender",
	"receiver",
	"station",
]) {
	test(`a ${role} announces its battery, its signal and its display`, () => {
		const { world, add, broker, entities, retained } = homeWorld();
		add("board", { ...ON_BROKER, role });
		world.run(10_000);
		assert.deepEqual(keysOf(entities()), ["battery", "wifi_rssi", "lora_rssi", "display"]);
		assert.deepEqual(JSON.parse(retained("/health")), {
			battery: 80,
			wifi_rssi: -58,
			lora_rssi: null,
		});
		broker.publish(Object.values(entities()).at(-1).command_topic, "None");
		world.run(1000);
		assert.equal(retained("/display"), '{"text":"None"}');
	});
}

test("each reading has its class and its unit, and a name stays out of the topics", () => {
	const { world, add, entities, state } = homeWorld();
	add("board", {
		...ON_BROKER,
		...{
			"sensor.kind": "bme280",
			"sensor.name": 'a/+#"{{1}}',
			"sensor2.kind": "scd4x",
			"sensor3.kind": "bh1750",
		},
		...{
			"sensor4.kind": "pulses",
			"pins.sensor4": 13,
			"sensor4.scale": 0.001,
			"sensor4.unit": "kWh",
		},
		...{ "sensor5.kind": "pir", "pins.sensor5": 38, "sensor6.kind": "soil", "pins.sensor6": 36 },
	});
	world.run(20_000);
	const described = Object.entries(entities("_sensors")).map(
		([path, { device_class, unit_of_measurement = "", state_class = "" }]) =>
			`${path.replace(/\/.*\//, " ")} ${device_class} ${unit_of_measurement} ${state_class}`.trim(),
	);
	assert.deepEqual(described, [
		"sensor temperature_1 temperature °C measurement",
		"sensor pressure_1 atmospheric_pressure hPa measurement",
		"sensor humidity_1 humidity % measurement",
		"sensor co2_2 carbon_dioxide ppm measurement",
		"sensor temperature_2 temperature °C measurement",
		"sensor humidity_2 humidity % measurement",
		"sensor illuminance_3 illuminance lx measurement",
		"sensor count_4 energy kWh total_increasing",
		"binary_sensor motion_5 motion",
		"sensor moisture_6 moisture % measurement",
		"sensor voltage_6 voltage V measurement",
	]);
	assert.equal(Object.values(entities("_sensors"))[0].name, 'a/+#"{{1}}: Temperature');
	assert.equal(state().co2_2, 640);
});

test("every state comes again within 5 s of Home Assistant's birth message", () => {
	const { world, add, broker } = homeWithReceiver({ settings: METER });
	add("letterbox", letterboxSettings());
	add("garden", { ...gardenSettings(), "sensor.interval": 900 });
	add("house", senderSettings(0));
	world.run(7 * MINUTE);
	const before = broker.messages.length;
	broker.publish("homeassistant/status", "online");
	world.run(5000);
	const states = broker.messages
		.slice(before)
		.filter(({ topic }) => /\/(state|health|display)$/.test(topic));
	assert.deepEqual(states.map(({ topic }) => topic.replace(/^signalbox\/[^/]+\//, "")).sort(), [
		"b001/state",
		"b002/state",
		"display",
		"health",
		"smartmeter/a001/state",
	]);
});

test("a node that falls silent becomes unavailable, also over the receiver's restart, and comes back", () => {
	const { world, add, receiver, retained, entities } = homeWithReceiver({ settings: METER });
	const garden = add("garden", gardenSettings());
	add("house", senderSettings(0));
	world.run(7 * MINUTE);
	assert.equal(entities()["sensor/signalbox_a001/e_kwh"].expire_after, 960);
	garden.board.powerCut(30 * MINUTE);
	world.run(2 * MINUTE);
	receiver.reboot();
	world.run(3 * MINUTE);
	assert.equal(retained("b002/availability"), "online");
	world.run(1.1 * MINUTE);
	assert.equal(retained("b002/availability"), "offline");
	assert.match(
		receiver.request("PATCH", "/api/nodes?id=b002", { output: true }).json.error,
		/silent/,
	);
	receiver.reboot();
	world.run(MINUTE);
	assert.equal(retained("b002/availability"), "offline");
	world.run(24 * MINUTE);
	assert.equal(retained("b002/availability"), "online");
});

test("what is removed is withdrawn, even if the broker was away and the power was cut meanwhile", () => {
	const { world, add, broker, receiver, entities, retained } = homeWithReceiver({
		settings: METER,
	});
	add("letterbox", letterboxSettings());
	const garden = add("garden", gardenSettings());
	world.run(MINUTE);
	garden.patch({ sensor: { kind: "" }, sensor3: { kind: "" } });
	receiver.request("PATCH", "/api/nodes?id=b002", { name: "Allotment" });
	world.run(MINUTE);
	assert.deepEqual(keysOf(entities("b002")).sort(), [
		"battery",
		"interval",
		"output",
		"rssi",
		"temperature_2",
	]);
	assert.ok(Object.values(entities("b002")).every(({ device }) => device.name === "Allotment"));

	broker.setUp(false);
	for (const id of ["b001", "a001"]) receiver.request("DELETE", `/api/nodes?id=${id}`);
	receiver.reboot();
	broker.setUp(true);
	world.run(MINUTE);
	assert.deepEqual(
		[entities("b001"), entities("a001"), retained("b001/state")],
		[{}, {}, undefined],
	);

	receiver.board.parts.radio = false;
	receiver.reboot();
	world.run(MINUTE);
	assert.equal(keysOf(entities("b002")).length, 5);
	receiver.patch({ mqtt: { discovery: false } });
	world.run(MINUTE);
	assert.deepEqual(entities(), {});
});

for (const sleeps of [false, true]) {
	test(`by MQTT, a board that is ${sleeps ? "asleep" : "awake"} reports, keeps its events and takes commands`, () => {
		const { world, add, broker, entities, events, state } = homeWorld();
		const rig = add("board", {
			...ON_BROKER,
			...{
				"sensor.link": "mqtt",
				"sensor.interval": 120,
				"power.sleep": sleeps,
				"pins.output": 17,
			},
			...{ "sensor.kind": "contact", "pins.sensor": 13, "sensor2.kind": "sht4x" },
		});
		const { board } = rig;
		world.run(3 * MINUTE);
		assert.equal(board.asleep, sleeps);
		board.parts.celsius = 4;
		const [, temperature, , output] = Object.values(entities("_sensors"));
		assert.equal(temperature.expire_after, sleeps ? 420 : undefined);
		broker.publish(output.command_topic, "ON", output.retain);
		world.run(2.2 * MINUTE);
		assert.deepEqual([state().temperature_2, state().output, board.output], [4, "ON", 1]);

		broker.setUp(false);
		for (const level of [1, 0, 1]) {
			bounce(rig, 13, level);
			world.run(MINUTE);
		}
		world.run(30 * MINUTE);
		assert.equal(board.output, 0);
		broker.setUp(true);
		world.run(5 * MINUTE);
		assert.deepEqual([events().map(({ value }) => value), state().output], [[1, 0, 1], "OFF"]);
		assert.deepEqual(rig.sent(), []);
	});
}
