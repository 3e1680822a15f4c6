import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { provisionedBoard } from "../helpers/rig";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

test("a sleeping board does not keep its earlier starts in memory", async () => {
	const { world, board } = provisionedBoard({ settings: { "power.sleep": true } });
	const starts = [];
	while (starts.length < 20) {
		const before = board.starts;
		world.runUntil(() => board.starts > before, 3_600_000);
		starts.push(new WeakRef(board.machine.loop));
	}
	// A WeakRef holds its target until the end of the turn that made it.
	await setImmediate();
	collectGarbage();
	const kept = starts.filter((start) => start.deref()).length;
	assert.ok(kept <= 2, `${kept} of 20 starts are kept`);
});
