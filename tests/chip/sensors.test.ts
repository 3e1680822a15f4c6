import assert from "node:assert/strict";
import { test } from "node:test";
import { oneWireCrc } from "../../simulator/chips/ds18b20";
import { MODELS, newBoard } from "./bench";

const WEATHER = { celsius: -7.5, humidity: 61, hectopascals: 987.6, co2: 1450, lux: 28_067 };
const [POND, SHED] = ["28aa0000000001", "28550000000002"].map(
	(hex) =>
		hex +
		oneWireCrc([...Buffer.from(hex, "hex")])
			.toString(16)
			.padStart(2, "0"),
);

function settingsOf(sensors) {
	const entries = sensors.flatMap(([kind, pin, address], at) => {
		const group = at === 0 ? "sensor" : `sensor${at + 1}`;
		return [
			[`${group}.kind`, kind],
			[`pins.${group}`, pin],
			[`${group}.address`, address],
		];
	});
	return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

const CASES = {
	"the SDK's I²C drivers": {
		sensors: [["bme680"], ["sht3x"], ["aht10"], ["bmp280"], ["tmp102"]],
		found: ["bmp280", "bme680", "sht3x", "aht10", "aht20", "tmp102"],
		texts: [
			"-7.5 °C",
			"987.6 hPa",
			"61 %",
			"125 kΩ",
			"-7.5 °C",
			"61 %",
			"-7.5 °C",
			"61 %",
			"25.1 °C",
			"1006.5 hPa",
			"-7.5 °C",
		],
	},
	"our I²C drivers, on a power pin": {
		sensors: [["bme280"], ["sht4x"], ["aht20"], ["scd4x"], ["bh1750"], ["soil", 36]],
		more: { "pins.sensorPower": 22 },
		found: ["bme280", "sht4x", "aht10", "aht20", "scd4x", "bh1750"],
		texts: [
			"-7.5 °C",
			"987.6 hPa",
			"61 %",
			"-7.5 °C",
			"61 %",
			"-7.5 °C",
			"61 %",
			"1450 ppm",
			"-7.5 °C",
			"61 %",
			"28067 lx",
			"88 %",
		],
	},
	"sensors on one wire": {
		sensors: [
			["ds18b20", 23, POND],
			["ds18b20", 23, SHED],
			["dht22", 17],
			["dht11", 22],
		],
		found: ["ds18b20", "ds18b20"],
		texts: ["9.0 °C", "17.0 °C", "-7.5 °C", "61 %", "-7.5 °C", "61 %"],
	},
};

for (const [name, { sensors, more, found, texts }] of Object.entries(CASES)) {
	test(`${name} are read, and found by a scan`, async (t) => {
		const settings = { ...settingsOf(sensors), ...more };
		const parts = { ...WEATHER, probeCelsius: { [POND]: 9, [SHED]: 17 } };
		const chip = await newBoard(t, MODELS[0], { wiredFor: settings, parts });
		await chip.setUp(settings);
		await chip.pass(5000);
		const { readings, faults } = await chip.status();
		assert.deepEqual(faults, []);
		assert.deepEqual(
			readings.slice(0, texts.length).map(({ text }) => text),
			texts,
		);
		await chip.until(async () => (await chip.request("GET", "/api/sensors/scan")).status === 200);
		assert.deepEqual(
			(await chip.get("/api/sensors/scan")).map(({ kind }) => kind),
			found,
		);
		// The first point waits for the time of day.
		await chip.until(async () => (await chip.get("/api/sensors/history")).length === 1);
	});
}

test("a counter loses no pulse, awake or asleep", async (t) => {
	const settings = { ...settingsOf([["pulses", 13]]), "power.sleep": true };
	const chip = await newBoard(t, MODELS[0], { wiredFor: settings });
	const { board, world, until, pass } = chip;
	async function pulse(count, period) {
		for (let done = 0; done < count; done++) {
			for (const [after, level] of [
				[0, 0],
				[1, 1],
				[2, 0],
				[32, 1],
				[33, 0],
				[34, 1],
			])
				world.time.at(world.time.now + 10 + done * period + after, () => board.setInput(13, level));
		}
		await pass(count * period + 100);
	}
	await chip.setUp({ ...settings, "display.on": false });
	await pulse(100, 65);
	await until(() => board.asleep, 240_000);
	await pulse(10, 2000);
	await until(() => board.asleep);
	await chip.start(() => board.pressButton(80));
	await chip.online();
	assert.equal((await chip.status()).readings[0].value, 110);
});
