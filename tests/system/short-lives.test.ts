// Boards that lose their power again and again. tests/lorawan has the same for LoRaWAN.

import assert from "node:assert/strict";
import { test } from "node:test";
import {
	gardenSettings,
	letterboxSettings,
	nodeLine,
	nodeSettings,
} from "../../simulator/scenarios";
import { HOME_WIFI_SETTINGS } from "../../simulator/world";
import { decodeUplink } from "../helpers/formatter";
import { boardWith, homeWithReceiver, homeWorld, ON_BROKER } from "../helpers/home";
import { line, meshOf } from "../helpers/mesh";
import { meterBridge } from "../helpers/meters";
import { provisionedBoard } from "../helpers/rig";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DARK = { "display.on": false };

/** Cuts the boards' power so many times. Each life is the end of its period, and `during` spends it. */
function live(rigs, starts, { onFor = 29_000, every = 10 * MINUTE, during = undefined } = {}) {
	const [{ world }] = rigs;
	for (let start = 0; start < starts; start++) {
		for (const { board } of rigs) board.powerCut(every - onFor);
		world.run(every - onFor);
		if (during) during();
		else world.run(onFor);
	}
}

test("a counter keeps all but the last three seconds of each short life", () => {
	const rig = boardWith({ ...DARK, "sensor.kind": "pulses", "pins.sensor": 13 });
	const { world, board, values, reboot } = rig;
	function pulseEverySecond() {
		for (let second = 0; second < 29; second++) {
			board.setInput(13, 1);
			world.run(500);
			board.setInput(13, 0);
			world.run(500);
		}
	}
	live([rig], 5, { during: pulseEverySecond });
	reboot();
	world.run(1000);
	const total = values().count_1;
	assert.ok(total >= 5 * 26 && total <= 5 * 29, `${total}`);
});

test("a counter that stands still writes nothing", () => {
	const { world, board, reboot } = boardWith({ "sensor.kind": "pulses", "pins.sensor": 13 });
	const written = [];
	board.flash.onWrite = (key) => written.push(key);
	reboot();
	world.run(MINUTE);
	assert.deepEqual(
		written.filter((key) => /totals/.test(key)),
		[],
	);
});

test("the chart's points from short lives on Wi-Fi have their true ages", () => {
	const rig = boardWith({ ...DARK, ...HOME_WIFI_SETTINGS, "sensor.kind": "tmp102" });
	rig.world.run(21_000);
	live([rig], 4);
	const points = rig.request("GET", "/api/sensors/history").json;
	assert.deepEqual(
		points.map(({ age }) => Math.round(age / 600)),
		[4, 3, 2, 1, 0],
	);
});

test("readings that need several uplinks all get their turn, with one uplink a start", () => {
	const sensors = { "sensor.kind": "bme280", "sensor2.kind": "sht4x", "sensor3.kind": "bh1750" };
	const slow = { "lorawan.dataRate": "0", "lorawan.interval": 300 };
	const rig = provisionedBoard({ region: "US915", settings: { ...DARK, ...sensors, ...slow } });
	const namesFrom = (first) =>
		new Set(rig.device.uplinks.slice(first).flatMap((each) => Object.keys(decodeUplink(each))));
	rig.world.run(HOUR);
	const [all, before] = [namesFrom(0), rig.device.uplinks.length];
	assert.ok(namesFrom(before - 1).size < all.size);
	live([rig], 6);
	assert.deepEqual(namesFrom(before), all);
});

test("nodes that start together with their receiver are heard in most lives", () => {
	const indexes = [0, 1, 2, 3, 4];
	const roster = indexes.map((index) => nodeLine(index, `Node ${index}`)).join("\n");
	const { add, receiver, world } = homeWithReceiver({ settings: { "receiver.sensors": roster } });
	const nodes = indexes.map((index) =>
		add(`node${index}`, { ...nodeSettings(index), "sensor.kind": "tmp102" }),
	);
	world.run(10 * MINUTE);
	let heard = 0;
	function countAnswered() {
		world.run(29_000);
		heard += nodes.filter(({ status }) => status().direct.rssi && !status().direct.failures).length;
	}
	live([receiver, ...nodes], 8, { during: countAnswered });
	assert.ok(heard >= 36, `${heard} of 40`);
});

test("a receiver that is on for two hours a day notices a silent node, and only that", () => {
	const { world, add, receiver, retained } = homeWithReceiver();
	const letterbox = add("letterbox", letterboxSettings());
	add("garden", {
		...gardenSettings(),
		"sensor.interval": 3000,
		"pins.output": -1,
		"power.sleep": true,
	});
	world.run(1.1 * HOUR);
	letterbox.board.powerCut(1000 * HOUR);
	live([receiver], 1, { onFor: 2 * HOUR, every: 6 * HOUR });
	assert.deepEqual(
		[retained("b001/availability"), retained("b002/availability")],
		["offline", "online"],
	);
});

test("a command for an output does not wait through hours without power", () => {
	const { world, add, receiver, node } = homeWithReceiver();
	const garden = add("garden", gardenSettings());
	world.run(2.5 * MINUTE);
	receiver.request("PATCH", "/api/nodes?id=b002", { output: true, interval: 120 });
	// The node's first report comes before the receiver knows the time.
	live([receiver, garden], 1, { onFor: 5 * MINUTE, every: 3 * HOUR });
	assert.deepEqual(
		[garden.board.output, node("b002").interval, node("b002").waiting],
		[0, 120, {}],
	);
	receiver.request("PATCH", "/api/nodes?id=b002", { output: true });
	world.run(2.5 * MINUTE);
	assert.equal(garden.board.output, 1);
});

test("a meter sender delivers a reading in each short life, however far apart its samples are", () => {
	for (const step of [10, 60]) {
		const { world, senders, rows } = meterBridge(1, { settings: { "meter.step": step } });
		world.run(MINUTE);
		const before = rows().length;
		live(senders, 5);
		assert.ok(rows().length >= before + 5, `${rows().length - before} at ${step} s`);
	}
});

test("a mesh node sends its position in a short life", () => {
	const { nodes } = meshOf(line(2), {
		settings: (at) => (at ? { "mesh.position": "59.9, 10.7" } : {}),
	});
	live([nodes[1]], 1);
	assert.deepEqual(nodes[0].routes()[0].position, [59.9, 10.7]);
});

test("a broadcast that the power cut has kept from leaving is not shown as sent", () => {
	const { world, nodes } = meshOf(line(2));
	world.run(MINUTE);
	for (const text of ["one", "two"]) nodes[0].say(text);
	world.run(MINUTE);
	for (const text of ["three", "four", "five"]) nodes[0].say(text.repeat(20));
	for (let looks = 0; looks < 100 && nodes[1].heard().length < 3; looks++) world.run(100);
	live([nodes[0]], 1);
	assert.equal(nodes[1].heard().length, 3);
	assert.deepEqual(
		nodes[0].messages().map(({ state }) => state),
		["sent", "sent", "sent", "unknown", "unknown"],
	);
});

test("a terminal sends its beacon in each short life", () => {
	const settings = (at) => ({ role: "terminal", "terminal.beacon": at ? "QRV" : undefined });
	const { nodes } = meshOf(line(2), { settings });
	live([nodes[1]], 3);
	assert.deepEqual(nodes[0].heard(), ["QRV", "QRV", "QRV"]);
});

test("by MQTT, a contact that changes while the power is off gives one event at each start", () => {
	const { add, events, world } = homeWorld();
	const contact = { "sensor.link": "mqtt", "sensor.kind": "contact", "pins.sensor": 13 };
	const door = add("door", { ...ON_BROKER, ...contact });
	world.run(MINUTE);
	const before = events().length;
	for (const level of [1, 0, 1, 0]) {
		door.board.powerCut(10 * MINUTE);
		door.board.setInput(13, level);
		world.run(10 * MINUTE + 29_000);
	}
	assert.equal(events().length - before, 4);
});

test("a mesh node with a key is understood in each short life", () => {
	const { world, nodes } = meshOf(line(2), { settings: { "mesh.key": "7a".repeat(16) } });
	const [a, b] = nodes;
	function sayHello() {
		world.run(1000);
		a.say("Hello", b.address);
		world.run(28_000);
	}
	live([a], 3, { during: sayHello });
	assert.deepEqual(b.heard(), ["Hello", "Hello", "Hello"]);
});
