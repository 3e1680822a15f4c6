import assert from "node:assert/strict";
import { test } from "node:test";
import { fineOf, pascalsOf } from "../../simulator/chips/bme280";
import { oneWireCrc } from "../../simulator/chips/ds18b20";
import { completeBoard } from "../../simulator/chips/parts";
import { Scd4x, Sht4x } from "../../simulator/chips/sensirion";
import { crc8 } from "../../simulator/chips/sensor-model";
import { Random } from "../../simulator/random";
import { boardWith } from "../helpers/home";

const ON_XS = process.env.ENGINE === "xs";
const WITH_SDK = { skip: process.env.MODDABLE ? false : "it runs the SDK's own driver" };
const WEATHER = { celsius: -7.5, humidity: 61, hectopascals: 987.6, co2: 1450, lux: 28_067 };
const [POND, SHED] = ["28aa0000000001", "28550000000002"].map(
	(hex) =>
		hex +
		oneWireCrc([...Buffer.from(hex, "hex")])
			.toString(16)
			.padStart(2, "0"),
);

const sensor = (kind, more = {}) => ({ "sensor.kind": kind, "pins.sensor": 23, ...more });

function assertNear(actual, expected) {
	assert.deepEqual(Object.keys(actual), Object.keys(expected));
	for (const id in expected)
		assert.ok(
			Math.abs(actual[id] - expected[id]) <= 0.11,
			`${id} is ${actual[id]}, not ${expected[id]}`,
		);
}

test("the models agree with their data sheets' worked examples", () => {
	// BMP280, 3.12, whose formulas the BME280 shares.
	assert.equal(fineOf(519_888), 128_422);
	assert.equal(Math.round(pascalsOf(415_148, 128_422)), 100_653);
	// SHT4x, 4.4.
	assert.equal(crc8([0xbe, 0xef]), 0x92);
	// Maxim's application note 27.
	assert.equal(oneWireCrc([0x02, 0x1c, 0xb8, 0x01, 0x00, 0x00, 0x00]), 0xa2);
	// SCD4x, the example of read_measurement: 500 ppm, 25 °C and 37 %.
	let now = 0;
	const parts = { ...completeBoard(), co2: 500, celsius: 25.003, humidity: 37.002 };
	const around = { parts, address: "", wasOn: true, now: () => now };
	const scd = new Scd4x(around);
	scd.write(Uint8Array.of(0x21, 0xb1));
	now = 5000;
	scd.write(Uint8Array.of(0xec, 0x05));
	const answer = Buffer.from(scd.read(9));
	assert.deepEqual(
		[0, 3, 6].map((at) => answer.readUInt16BE(at)),
		[0x01f4, 0x6667, 0x5eb9],
	);
	const sht = new Sht4x(around);
	sht.write(Uint8Array.of(0xfd));
	assert.equal(sht.isBusy, true);
});

const TEMPERATURE_AND_HUMIDITY = { temperature_1: -7.5, humidity_1: 61 };
for (const [kind, expected, options = {}] of [
	["bme280", { temperature_1: -7.5, pressure_1: 987.6, humidity_1: 61 }],
	["bmp280", { temperature_1: 25.08, pressure_1: 1006.53 }],
	[
		"bme680",
		{ temperature_1: -7.5, pressure_1: 987.6, humidity_1: 61, gas_1: 125 },
		{ skip: ON_XS ? false : "its driver needs real XS" },
	],
	["sht3x", TEMPERATURE_AND_HUMIDITY, WITH_SDK],
	["sht4x", TEMPERATURE_AND_HUMIDITY],
	["aht10", TEMPERATURE_AND_HUMIDITY, WITH_SDK],
	["aht20", TEMPERATURE_AND_HUMIDITY],
	["dht11", TEMPERATURE_AND_HUMIDITY],
	["dht22", TEMPERATURE_AND_HUMIDITY],
	["scd4x", { co2_1: 1450, ...TEMPERATURE_AND_HUMIDITY }],
	["bh1750", { illuminance_1: 28_067 }],
	["tmp102", { temperature_1: -7.5 }],
	["ds18b20", { temperature_1: -7.5 }],
	["hc-sr04", { distance_1: 85 }, WITH_SDK],
]) {
	test(`a ${kind} is read, is named while it is unplugged, and is found again`, options, () => {
		const { world, board, values, faults } = boardWith(
			sensor(kind, { "pins.trigger": 17 }),
			WEATHER,
		);
		assertNear(values(), expected);
		board.parts.sensors = false;
		world.run(40_000);
		assert.deepEqual(values(), {});
		assert.match(faults()[0], new RegExp(`^the ${kind} sensor cannot be read: nothing answers`));
		board.parts.sensors = true;
		world.run(40_000);
		assertNear(values(), expected);
		assert.deepEqual([faults(), board.starts], [[], 1]);
	});

	test(`a ${kind} is read on a power pin, which is low in between`, options, () => {
		const settings = sensor(kind, { "pins.trigger": 17, "pins.sensorPower": 22 });
		const { board, values } = boardWith(settings, WEATHER);
		assertNear(values(), expected);
		assert.equal(board.circuit.gpio.level(22), 0);
	});
}

test("a BME280 is read rightly in any weather", () => {
	const random = new Random(280);
	const { world, board, values } = boardWith(sensor("bme280"));
	for (let round = 0; round < 20; round++) {
		const [celsius, hectopascals, humidity] = [
			[-40, 125],
			[300, 800],
			[0, 100],
		].map(([low, span]) => low + span * random.fraction());
		Object.assign(board.parts, { celsius, hectopascals, humidity });
		world.run(30_000);
		assertNear(values(), {
			temperature_1: celsius,
			pressure_1: hectopascals,
			humidity_1: humidity,
		});
	}
});

for (const kind of ["sht4x", "aht20", "scd4x", "ds18b20", "dht22"]) {
	test(`a damaged answer of a ${kind} is no reading`, () => {
		const { values, faults } = boardWith(
			sensor(kind, kind === "ds18b20" && { "sensor.address": POND }),
			{
				badCable: true,
			},
		);
		assert.deepEqual(values(), {});
		assert.match(faults()[0], /its answer is damaged/);
	});
}

test("a DS18B20's 85 °C from power-on is no reading, and a real 85 °C is one", () => {
	const starved = boardWith(sensor("ds18b20"), { probeStarves: true });
	assert.deepEqual(starved.values(), {});
	assert.match(starved.faults()[0], /has not measured/);
	// The others are from the data sheet's table 1.
	for (const celsius of [85, 125, 10.125, 0.5, 0, -0.5, -10.125, -55])
		assertNear(boardWith(sensor("ds18b20"), { celsius }).values(), { temperature_1: celsius });
});

test("several DS18B20s on one wire are found, and keep their places when one goes", () => {
	const probes = [POND, SHED].map((address) => ({ kind: "ds18b20", pin: 23, address }));
	const parts = { fitted: probes, probeCelsius: { [POND]: 9, [SHED]: 17 } };
	const { world, board, request, patch, values, faults } = boardWith(sensor("ds18b20"), parts);
	assert.match(faults()[0], /several probes answer/);
	assert.deepEqual(request("GET", "/api/sensors/scan").json, [
		{ kind: "ds18b20", address: POND, pin: 23 },
		{ kind: "ds18b20", address: SHED, pin: 23 },
	]);
	const second = {
		sensor2: { kind: "ds18b20", address: SHED, name: "Shed" },
		pins: { sensor2: 23 },
	};
	assert.match(patch(second).json.errors[0].message, /must both be set/);
	assert.equal(patch({ ...second, sensor: { address: POND.replace(/../g, "$&:") } }).status, 200);
	world.run(2000);
	assert.deepEqual(values(), { temperature_1: 9, temperature_2: 17 });
	board.parts.fitted = probes.slice(1);
	world.run(30_000);
	assert.deepEqual(values(), { temperature_2: 17 });
	assert.match(faults()[0], new RegExp(`the probe ${POND} is not on its wire`));
});

test("a scan tells apart the chips that share an address", () => {
	const found = (...fitted) =>
		boardWith({}, { fitted })
			.request("GET", "/api/sensors/scan")
			.json.map(({ kind, address }) => `${kind} ${address}`);
	assert.deepEqual(found(), []);
	assert.deepEqual(
		found(
			{ kind: "bmp280" },
			{ kind: "bme280", address: "77" },
			{ kind: "sht3x" },
			{ kind: "scd4x" },
		),
		["bme280 77", "bmp280 76", "sht3x 44", "scd4x 62"],
	);
	assert.deepEqual(
		found(
			{ kind: "bme680" },
			{ kind: "sht4x" },
			{ kind: "aht20" },
			{ kind: "bh1750", address: "5c" },
		),
		["bme680 77", "sht4x 44", "aht10 38", "aht20 38", "bh1750 5c"],
	);
});

test("a scan switches the power pin on for as long as it needs", () => {
	const { world, board, request } = boardWith(
		{ "pins.sensorPower": 22 },
		{ fitted: [{ kind: "scd4x" }] },
	);
	assert.equal(request("GET", "/api/sensors/scan").status, 202);
	world.run(1100);
	assert.deepEqual(request("GET", "/api/sensors/scan").json, [{ kind: "scd4x", address: "62" }]);
	world.run(4100);
	assert.equal(board.circuit.gpio.level(22), 0);
});

test("of two Bosch chips on the bus, each sensor takes its own kind", () => {
	const fitted = [{ kind: "bmp280" }, { kind: "bme280", address: "77" }];
	assert.equal(boardWith(sensor("bme280"), { fitted }).values().humidity_1, 48);
});

test("a sensor is not hindered by another that is being read at one of its addresses", () => {
	const fitted = [{ kind: "bmp280" }, { kind: "bme280", address: "77" }];
	const settings = { "sensor.kind": "bmp280", "sensor2.kind": "bme280" };
	assert.deepEqual(boardWith(settings, { fitted }).faults(), []);
});

test("a chip of another kind than was chosen is named", () => {
	const fault = (chosen, kind) =>
		boardWith(sensor(chosen), { fitted: [{ kind, pin: 23 }] }).faults()[0];
	assert.match(fault("bme280", "bmp280"), /the chip is a BMP280, so choose that kind/);
	assert.match(fault("bmp280", "bme280"), /the chip is a BME280, so choose that kind/);
	assert.match(fault("dht11", "dht22"), /the other kind of DHT/);
});

test("a voltage is scaled, and soil and air are read by their points", () => {
	const first = (kind, more, sensorMillivolts) => {
		const rig = boardWith(sensor(kind, { "pins.sensor": 36, ...more }), { sensorMillivolts });
		const [reading] = rig.status().readings;
		return reading
			? `${reading.kind} ${reading.value.toPrecision(3)} ${reading.unit}`
			: rig.faults()[0];
	};
	const tank = { "sensor.scale": 400, "sensor.offset": -200, "sensor.unit": "L" };
	assert.equal(first("analog", {}, 1250), "voltage 1.25 V");
	assert.equal(first("analog", tank, 1250), "value 300 L");
	assert.equal(
		first("soil", { ...tank, "sensor.dry": 2200, "sensor.wet": 1000 }, 1900),
		"moisture 25.0 %",
	);
	assert.equal(first("soil", {}, 2440), "moisture 0.00 %");
	assert.match(first("soil", {}, 0), /no voltage on GPIO36/);
	assert.match(first("mq135", { "sensor.cleanAir": 600 }, 600.5), /^pollution 42\d ppm/);
	assert.match(first("mq135", { "sensor.cleanAir": 600 }, 800), /^pollution 1\.2\de\+3 ppm/);
});

test("two HC-SR04s share the trigger, and one without an echo says so", WITH_SDK, () => {
	const second = { "sensor2.kind": "hc-sr04", "pins.sensor2": 36, "pins.trigger": 17 };
	const { world, board, values, faults } = boardWith(sensor("hc-sr04", second));
	assert.deepEqual(values(), { distance_1: 85, distance_2: 85 });
	board.parts.centimetres = 600;
	world.run(30_000);
	assert.match(faults()[0], /no echo/);
});
