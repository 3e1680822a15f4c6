// A change of one setting leaves alone what has nothing to do with it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { boardWith } from "../helpers/home";
import { meterBridge } from "../helpers/meters";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
/** Wiring takes effect with a restart of the board. */
const REWIRING = { pins: { rgb: 22 } };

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
