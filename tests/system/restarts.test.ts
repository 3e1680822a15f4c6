import assert from "node:assert/strict";
import { test } from "node:test";
import { provisionedBoard } from "../helpers/rig";

const causeOf = (rig) => rig.status().lastRestart.cause;
const logOf = (rig) => rig.request("GET", "/api/log").json.map(({ text }) => text);

test("a hang ends within 20 s, and the status and the log say so", () => {
	const rig = provisionedBoard();
	rig.world.run(5000);
	assert.equal(causeOf(rig), "power");
	rig.board.machine.loop.stall(Number.POSITIVE_INFINITY);
	rig.world.runUntil(() => rig.board.starts === 2, 20_000);
	rig.world.run(100);
	assert.equal(causeOf(rig), "watchdog");
	assert.ok(logOf(rig).includes("The firmware hung, and the watchdog restarted it"));
});

test("an exception that nothing catches is named after the restart, once", () => {
	const rig = provisionedBoard();
	rig.world.onProblem = () => {};
	rig.board.machine.loop.post(() => assert.fail("out of tea"));
	rig.world.run(3000);
	assert.deepEqual(rig.status().lastRestart, {
		cause: "crash",
		message: "The firmware crashed: unhandled exception: out of tea",
	});
	rig.request("POST", "/api/restart");
	rig.world.run(3000);
	assert.equal(causeOf(rig), "restart");
});

test("a panic, a silent end of XS and a brown-out are told from a restart", () => {
	const rig = provisionedBoard();
	const causes = ["panic", "software", "brownout"].map((reason) => {
		rig.world.run(70_000);
		rig.board.crash(reason);
		rig.world.run(3000);
		return causeOf(rig);
	});
	assert.deepEqual(causes, ["crash", "crash", "brownout"]);
});

for (const held of [80, 15_000]) {
	test(`a press of ${held} ms that wakes the board erases nothing, and the next one works`, () => {
		const rig = provisionedBoard({ settings: { "power.sleep": true, "lorawan.interval": 600 } });
		rig.world.runUntil(() => rig.board.asleep);
		rig.board.pressButton(held);
		rig.world.run(20_000);
		assert.equal(causeOf(rig), "sleep");
		assert.equal(rig.request("GET", "/api/settings").json.lorawan.region, "EU868");
		const { page } = rig.status().display;
		rig.press();
		assert.notEqual(rig.status().display.page, page);
	});
}
