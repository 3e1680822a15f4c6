// A change of one setting leaves alone what has nothing to do with it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { gardenSettings } from "../../simulator/scenarios";
import { boardWith, homeWithReceiver } from "../helpers/home";
import { line, meshOf } from "../helpers/mesh";
import { meterBridge } from "../helpers/meters";
import { factoryBoard } from "../helpers/rig";
import { shows } from "../helpers/screen";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
/** Wiring takes effect with a restart of the board. */
const REWIRING = { pins: { rgb: 22 } };
const UNPAIRED_SENDER = { role: "meter-sender", "lorawan.region": "EU868", "pins.serial": 36 };

function edit({ patch }, changes) {
	assert.equal(patch(changes).status, 200);
}

test("the chart goes on after a restart", () => {
	const rig = boardWith({ "sensor.kind": "tmp102", "display.on": false });
	rig.world.run(HOUR);
	edit(rig, REWIRING);
	rig.world.run(HOUR / 2 + MINUTE);
	const points = rig.request("GET", "/api/sensors/history").json;
	assert.deepEqual(
		points.map(({ age }) => Math.floor(age / 600)),
		[9, 8, 7, 6, 5, 4, 3, 3, 2, 1, 0],
	);
});

test("a restart keeps a counter's latest pulses", () => {
	const rig = boardWith({ "sensor.kind": "pulses", "pins.sensor": 13 });
	const { world, board } = rig;
	world.run(MINUTE);
	for (let edge = 1; edge <= 14; edge++) {
		board.setInput(13, edge % 2);
		world.run(100);
	}
	edit(rig, REWIRING);
	world.run(5000);
	assert.equal(rig.values().count_1, 7);
});

test("a restart keeps the batch that a meter sender is filling", () => {
	const { world, senders, rows } = meterBridge(1);
	world.run(4 * MINUTE);
	const before = rows().length;
	edit(senders[0], REWIRING);
	world.run(10_000);
	assert.ok(rows().length >= before + 18, `${rows().length - before}`);
});

/** A node whose output has just been switched on, and whose receiver is then switched off. */
function openValve() {
	const { world, add, receiver } = homeWithReceiver();
	const garden = add("garden", { ...gardenSettings(), "output.safeAfter": 10 });
	world.run(MINUTE);
	receiver.request("PATCH", "/api/nodes?id=b002", { output: true });
	world.runUntil(() => garden.board.output === 1, 2 * MINUTE);
	receiver.board.powerCut(HOUR);
	return garden;
}

test("renaming a sensor leaves the output on, until its time is up", () => {
	const garden = openValve();
	const { world, board } = garden;
	world.run(5 * MINUTE);
	edit(garden, { sensor2: { name: "Trough" } });
	world.run(4.9 * MINUTE);
	assert.equal(board.output, 1);
	world.run(0.2 * MINUTE);
	assert.equal(board.output, 0);
});

test("another link, another role and a restart each make the output safe", () => {
	const renaming = { sensor2: { name: "Trough" } };
	for (const changes of [{ sensor: { link: "mqtt" } }, { role: "station" }, REWIRING]) {
		const garden = openValve();
		edit(garden, { ...renaming, ...changes });
		assert.equal(garden.board.output, 0);
		garden.world.run(5000);
		assert.notEqual(garden.board.output, 1);
	}
});

test("a receiver's pairing goes on while its broker is entered, and the broker gets the nodes", () => {
	const { world, add, receiver, state } = homeWithReceiver({ settings: { "mqtt.host": "" } });
	add("garden", gardenSettings());
	add("house", UNPAIRED_SENDER);
	world.run(10_000);
	const pairing = () => receiver.status().receiver.pairing;
	receiver.request("POST", "/api/pairing");
	world.run(20_000);
	const before = pairing();
	assert.match(before.waiting.code, /^\d{6}$/);
	edit(receiver, { mqtt: { host: "broker.lan" } });
	world.run(5000);
	assert.deepEqual(pairing(), before);
	assert.equal(state("b002").output, "OFF");
});

test("a meter's readings are published from when a broker is entered, and again after it was removed", () => {
	const { world, receiver, published } = meterBridge(1, { settings: { "mqtt.host": "" } });
	for (const batches of [1, 2]) {
		world.run(10 * MINUTE);
		edit(receiver, { mqtt: { host: "broker.lan" } });
		world.run(5 * MINUTE);
		edit(receiver, { mqtt: { host: "" } });
		assert.equal(published().length, 30 * batches);
	}
});

test("a meter sender keeps its code while its broker is changed", () => {
	const { world, add, receiver } = homeWithReceiver();
	const sender = add("house", UNPAIRED_SENDER);
	world.run(1000);
	receiver.request("POST", "/api/pairing");
	world.run(20_000);
	const { code } = sender.status().pairing;
	assert.match(code, /^\d{6}$/);
	edit(sender, { mqtt: { discovery: false } });
	assert.equal(sender.status().pairing.code, code);
});

test("a direct message is still delivered after the position, the relaying or the beacons change", () => {
	const { world, nodes } = meshOf(line(2));
	const [a, b] = nodes;
	world.run(MINUTE);
	b.board.powerCut(8000);
	a.say("Are you there?", b.address);
	edit(a, { mesh: { position: "59.9, 10.7", flood: "off", interval: 60 } });
	assert.equal(a.routes().length, 1);
	world.run(2 * MINUTE);
	assert.deepEqual([a.messages()[0].state, b.heard()], ["delivered", ["Are you there?"]]);
	const { floods, beaconPeriod } = a.status().mesh;
	assert.deepEqual([floods, beaconPeriod, b.routes()[0].position], [false, MINUTE, [59.9, 10.7]]);
});

test("a mesh node's beacons and positions stop and start with their settings", () => {
	const { world, nodes } = meshOf([], { settings: { "mesh.position": "59.9, 10.7" } });
	const [node] = nodes;
	function framesAfter(mesh) {
		edit(node, { mesh });
		world.run(5000);
		const before = node.sent().length;
		world.run(20 * MINUTE);
		return node.sent().length - before;
	}
	assert.equal(framesAfter({ interval: 0, position: "" }), 0);
	assert.ok(framesAfter({ interval: 60 }) >= 19);
});

test("editing a terminal's macros does not put its beacon off", () => {
	const { world, nodes } = meshOf(line(2), { settings: { role: "terminal" } });
	edit(nodes[1], { terminal: { beacon: "QRV" } });
	world.run(9 * MINUTE);
	edit(nodes[1], { terminal: { macros: "73" } });
	world.run(1.1 * MINUTE);
	assert.deepEqual(nodes[0].heard(), ["QRV"]);
});

test("a fast clock goes on from where it is when its speed changes", () => {
	const rig = factoryBoard({
		settings: { role: "station", "railway.start": "06:00", "railway.speed": 6 },
	});
	const { world, request, show } = rig;
	request("PUT", "/api/timetable", "time,destination\n23:55,Night");
	world.run(10 * MINUTE);
	edit(rig, { railway: { speed: 2 } });
	world.run(10 * MINUTE);
	assert.ok(shows(show("Departures"), "07:20"));
	edit(rig, { railway: { start: "12:00" } });
	assert.ok(shows(show("Departures"), "12:00"));
});

test("a role that a change closes does not act on the rest of that change", () => {
	const cases = [
		[{ role: "terminal" }, { terminal: { rangeTest: true } }],
		[{ role: "mesh" }, { mesh: { interval: 20, position: "59.9, 10.7" } }],
		[gardenSettings(), { sensor: { interval: 120 } }],
	];
	for (const [settings, changes] of cases) {
		const rig = factoryBoard({ settings: { ...settings, "lorawan.region": "EU868" } });
		rig.world.run(MINUTE);
		edit(rig, { ...changes, role: "station" });
		const before = rig.sent().length;
		rig.world.run(5 * MINUTE);
		assert.equal(rig.sent().length, before, JSON.stringify(changes));
	}
});
