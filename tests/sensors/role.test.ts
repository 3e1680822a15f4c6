import assert from "node:assert/strict";
import { test } from "node:test";
import { decodeUplink } from "../helpers/formatter";
import { boardWith, bounce } from "../helpers/home";
import { factoryBoard, provisionedBoard } from "../helpers/rig";
import { shows } from "../helpers/screen";

const HOUR = 3_600_000;
const SIX = {
	"sensor.kind": "bme280",
	"sensor2.kind": "scd4x",
	"sensor3.kind": "bh1750",
	"sensor4.kind": "ds18b20",
	"pins.sensor4": 23,
	"sensor5.kind": "soil",
	"pins.sensor5": 36,
	"sensor6.kind": "contact",
	"pins.sensor6": 13,
};
const ALL_SIX = {
	...{ celsius: 21.5, hectopascals: 1013.2, humidity: 48 },
	...{ ppm_2: 640, celsius_2: 21.5, humidity_2: 48, lux_3: 320, celsius_4: 21.5 },
	...{ percent_5: 88, volts_5: 1.25, digital_6: 0 },
};
const CONTACT = { "sensor.kind": "contact", "pins.sensor": 13 };
const RAIN = {
	"sensor.kind": "pulses",
	"pins.sensor": 13,
	"sensor.scale": 0.25,
	"sensor.unit": "mm",
};

function pulse(rig, count, pauseMs) {
	for (let done = 0; done < count; done++) {
		bounce(rig, 13, 0);
		rig.world.run(30);
		bounce(rig, 13, 1);
		rig.world.run(pauseMs);
	}
}

test("six sensors go out in one uplink, each on its own channels", () => {
	const { world, device } = provisionedBoard({ settings: SIX });
	world.runUntil(() => device.uplinks.length > 0);
	assert.deepEqual(decodeUplink(device.uplinks[0]), { battery: 3.96, ...ALL_SIX });
});

test("readings that a slow data rate has no room for lead the next uplink, also after a sleep", () => {
	const settings = { ...SIX, "lorawan.dataRate": "0", "power.sleep": true };
	const { world, device } = provisionedBoard({ region: "US915", settings });
	world.runUntil(() => device.uplinks.length >= 12, HOUR);
	const { battery, ...sent } = Object.assign({}, ...device.uplinks.slice(-6).map(decodeUplink));
	assert.deepEqual(sent, ALL_SIX);
});

test("the readings lead the display and are in the status", () => {
	const { board, status } = boardWith({ "lorawan.region": "EU868", "sensor.kind": "bme280" });
	assert.deepEqual(status().readings[1], {
		id: "pressure_1",
		kind: "pressure",
		value: 1013.2,
		unit: "hPa",
		name: "Pressure",
		text: "1013.2 hPa",
	});
	assert.ok(["21.5 °C", "1013.2 hPa", "48 %"].every((text) => shows(board.picture(), text)));
	assert.deepEqual(factoryBoard({ settings: { role: "station" } }).status().readings, []);
});

test("the history holds the last day, through sleep and a power cut, without a clock", () => {
	const { world, board, request, reboot, press } = boardWith({
		"sensor.kind": "tmp102",
		"display.on": false,
	});
	for (let hour = 0; hour < 40; hour++) {
		board.parts.celsius = hour;
		world.run(HOUR);
		if (hour === 30) reboot();
	}
	press();
	const points = request("GET", "/api/sensors/history").json;
	assert.ok(points.length > 135 && points.length <= 146, `${points.length}`);
	for (const { age, values } of points)
		assert.ok(
			Math.abs(40 - age / 3600 - values.temperature_1) < 1.3,
			`${age} ${values.temperature_1}`,
		);
});

test("setting the time keeps the points from before, and a later gap without power shows", () => {
	const { world, board, request } = boardWith({ "sensor.kind": "tmp102" });
	const hoursAgo = () =>
		request("GET", "/api/sensors/history").json.map(({ age }) => Math.round(age / 3600));
	const setTime = () => request("PUT", "/api/time", { now: Math.round(world.lan.unixTime) });
	world.run(HOUR / 4);
	setTime();
	assert.deepEqual(hoursAgo(), [0, 0]);
	world.run(HOUR / 6);
	board.powerCut(5 * HOUR);
	world.run(5 * HOUR + 5000);
	setTime();
	assert.deepEqual(hoursAgo().slice(2), [5, 0]);
});

test("a contact that bounces gives one uplink for each change, at once and from sleep too", () => {
	const rig = provisionedBoard({
		settings: { ...CONTACT, "lorawan.interval": 86_400, "power.sleep": true },
	});
	const { world, board, device } = rig;
	const sentAfter = (action) => {
		const before = device.uplinks.length;
		action();
		world.run(20_000);
		return device.uplinks.slice(before).map((uplink) => decodeUplink(uplink).digital);
	};
	world.run(30_000);
	assert.deepEqual(
		sentAfter(() => bounce(rig, 13, 1)),
		[1],
	);
	world.runUntil(() => board.asleep);
	assert.deepEqual(
		sentAfter(() => bounce(rig, 13, 0)),
		[0],
	);
	assert.equal(board.asleep, true);
	const flap = () => {
		bounce(rig, 13, 1);
		world.run(150);
		bounce(rig, 13, 0);
	};
	assert.deepEqual(sentAfter(flap), [1, 0]);
	rig.press();
	assert.equal(rig.status().readings[0].text, "Closed");
});

test("two inputs wake the board, whatever their levels", () => {
	const second = { "sensor2.kind": "pir", "pins.sensor2": 36, "sensor2.inverted": true };
	const settings = { ...CONTACT, ...second, "lorawan.interval": 86_400, "power.sleep": true };
	const { world, board, device } = provisionedBoard({ settings, parts: { levels: { 36: 1 } } });
	for (const [pin, level, expected] of [
		[13, 1, [1, 0]],
		[36, 0, [1, 1]],
		[13, 0, [0, 1]],
		[36, 1, [0, 0]],
		[36, 0, [0, 1]],
	]) {
		world.run(200_000);
		assert.equal(board.asleep, true);
		board.setInput(pin, level);
		world.run(5000);
		const { digital, motion_2 } = decodeUplink(device.uplinks.at(-1));
		assert.deepEqual([digital, motion_2], expected);
	}
});

test("a counter loses no pulse to bounces, a busy loop or sleep, and its total outlives a power cut", () => {
	const rig = provisionedBoard({ settings: { ...RAIN, "power.sleep": true } });
	const { world, board, device, status, reboot } = rig;
	world.run(10_000);
	board.machine.loop.stall(2000);
	pulse(rig, 100, 30);
	world.runUntil(() => board.asleep);
	pulse(rig, 60, 2500);
	world.run(70_000);
	assert.equal(decodeUplink(device.uplinks.at(-1)).value, 160);
	reboot();
	world.run(1000);
	assert.equal(status().readings[0].text, "40 mm");
});

test("a factory reset forgets a counter's total", () => {
	const rig = boardWith(RAIN);
	pulse(rig, 8, 30);
	rig.world.run(40_000);
	assert.equal(rig.values().count_1, 2);
	rig.command("/reset yes", 5000);
	rig.patch({ sensor: { kind: "pulses" }, pins: { sensor: 13 } });
	rig.world.run(3000);
	assert.equal(rig.values().count_1, 0);
});

test("settings that cannot work are refused, with the reason", () => {
	const { patch } = factoryBoard();
	const sleeps = { power: { sleep: true } };
	const contactsOn = (...pins) => ({
		...Object.fromEntries(pins.map((_, at) => [`sensor${at + 2}`, { kind: "pir" }])),
		pins: Object.fromEntries(pins.map((pin, at) => [`sensor${at + 2}`, pin])),
	});
	for (const [changes, reason] of [
		[{ ...contactsOn(17), ...sleeps }, /one of 2, 13, 36, 38, 39 .* GPIO17 cannot wake/],
		[{ ...contactsOn(2, 13, 36), ...sleeps }, /more than 2 contacts/],
		[contactsOn(13, 13), /also used as pins.sensor2/],
		[{ sensor: { kind: "contact" }, pins: { sensor: 36 } }, /no pull-up/],
		[{ sensor: { kind: "ds18b20" }, pins: { sensor: 36 } }, /one of 2, 13, 17, 22, 23 on/],
		[{ sensor: { kind: "bme280" }, sensor2: { kind: "bme280" } }, /must both be set/],
		[{ sensor: { kind: "soil", wet: 2400 } }, /must differ/],
		[{ sensor: { scale: "1e99" } }, /must be a number/],
		[{ sensor: { address: "0x760" } }, /two hex digits/],
		[{ sensor: { name: "a\nb" } }, /one line/],
		[{ pins: { output: 17 }, sensor: { interval: 1800 } }, /longer than sensor.interval/],
	])
		assert.match(patch(changes).json.errors?.[0].message ?? "taken", reason);
	assert.equal(patch({ sensor: { scale: " −0,25 " } }).json.sensor.scale, -0.25);
});
