import assert from "node:assert/strict";
import { test } from "node:test";
import { HOUR } from "../helpers/lorawan";
import { provisionedBoard } from "../helpers/rig";

const QUIET = { "display.on": false, "wifi.ssid": "", "lorawan.interval": 900 };
const joinsOf = ({ sent }) => sent().filter(({ bytes }) => bytes[0] === 0);

function joinedBoard(settings = {}) {
	const rig = provisionedBoard({ settings: { ...QUIET, ...settings } });
	rig.world.run(HOUR);
	return rig;
}

for (const [name, settings] of Object.entries({
	"with ADR": {},
	"at a fixed data rate": { "lorawan.dataRate": "3" },
	"that sleeps": { "power.sleep": true },
})) {
	test(`a board ${name} joins again within a day of the network forgetting it`, () => {
		const rig = joinedBoard(settings);
		const { world, device } = rig;
		device.session = undefined;
		const before = device.uplinks.length;
		world.runUntil(() => device.uplinks.length > before, 24 * HOUR);
		assert.equal(joinsOf(rig).length, 2);
	});
}

test("while the gateway is away the board says so, joins seldom, and keeps its session", () => {
	const rig = joinedBoard();
	const { world, device, status } = rig;
	const { devAddr } = status().lorawan;
	world.air.setLink("sensor", "gateway", { pathLoss: 200 });
	world.run(20 * HOUR);
	assert.match(status().diagnosis[0], /forgotten this device, or no gateway is in range/);
	world.run(28 * HOUR);
	const joins = joinsOf(rig).length;
	assert.ok(joins >= 5 && joins <= 10, `${joins}`);
	world.air.setLink("sensor", "gateway", { pathLoss: 100 });
	const before = device.uplinks.length;
	world.runUntil(() => device.uplinks.length > before, HOUR / 3);
	world.run(7 * HOUR);
	assert.deepEqual([status().lorawan.devAddr, status().diagnosis], [devAddr, []]);
	assert.equal(joinsOf(rig).length, joins);
});

test("a network that is well is asked twice a day at most", () => {
	const rig = joinedBoard({ "lorawan.dataRate": "5", "lorawan.version": "1.0.2" });
	rig.world.run(72 * HOUR);
	const checks = rig.device.uplinks.filter(({ mac }) => mac === "02").length;
	assert.ok(checks >= 5 && checks <= 6, `${checks}`);
	assert.equal(joinsOf(rig).length, 1);
});

test("a board that is on for two hours a day notices by its count of uplinks", () => {
	const { world, board, device } = joinedBoard({ "lorawan.interval": 120 });
	device.session = undefined;
	for (let day = 0; day < 12 && !device.session; day++) {
		board.powerCut(22 * HOUR);
		world.run(24 * HOUR);
	}
	assert.ok(device.session);
});
