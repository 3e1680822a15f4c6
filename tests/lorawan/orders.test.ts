// What the network and the owner can ask of a LoRaWAN board, and what it warns of.
import assert from "node:assert/strict";
import { test } from "node:test";
import { HOUR } from "../helpers/lorawan";
import { provisionedBoard } from "../helpers/rig";

const MINUTE = 60_000;
const ABP = { devAddr: "260b1234", appSKey: "11".repeat(16), nwkSKey: "22".repeat(16) };

function joinedBoard(settings = {}) {
	const rig = provisionedBoard({ settings: { "display.on": false, ...settings } });
	rig.world.run(30_000);
	return rig;
}

function abpBoard() {
	const keys = Object.entries(ABP).map(([name, value]) => [`lorawan.${name}`, value]);
	const rig = provisionedBoard({
		settings: { "lorawan.activation": "abp", ...Object.fromEntries(keys) },
	});
	const { world, device } = rig;
	world.network.activate(device, "EU868", ABP);
	// RXTimingSetupReq: three seconds.
	device.queue.push({ mac: "0803" }, { hex: "41" });
	world.run(5 * MINUTE);
	assert.equal(device.session.windows.delay, 3);
	return rig;
}

for (const confirmed of [false, true]) {
	test(`a downlink restarts the board once${confirmed ? ", after it is acknowledged" : ""}`, () => {
		const { world, board, device, status } = joinedBoard();
		device.queue.push({ port: 10, hex: "01", confirmed });
		world.runUntil(() => board.starts === 2);
		assert.equal(device.uplinks.at(-1).ack, confirmed);
		world.run(HOUR);
		assert.deepEqual([board.starts, status().lastRestart.cause], [2, "restart"]);
	});

	test(`a downlink makes a sleeping board join again${confirmed ? ", after it is acknowledged" : ""}`, () => {
		const { world, device } = joinedBoard({ "power.sleep": true });
		world.run(5 * MINUTE);
		device.queue.push({ port: 10, hex: "02", confirmed });
		world.runUntil(() => device.joinNonce === 2);
		assert.equal(device.uplinks.at(-1).ack, confirmed);
		world.run(HOUR);
		assert.deepEqual([device.joinNonce, device.refusals], [2, []]);
	});
}

test("an ABP session that the network has reset is heard again after a reset on the page", () => {
	const { world, device, request, messages } = abpBoard();
	const isHeard = (text) => {
		device.queue.push({ hex: Buffer.from(text).toString("hex") });
		world.run(2 * MINUTE);
		return messages().at(-1).text === text;
	};
	const used = device.uplinks.at(-1).fCnt;
	world.network.activate(device, "EU868", ABP);
	assert.equal(isHeard("Before"), false);
	assert.equal(request("POST", "/api/lorawan/reset").status, 204);
	assert.equal(isHeard("After"), true);
	assert.ok(device.uplinks.at(-1).fCnt > used + 3);
	assert.match(joinedBoard().request("POST", "/api/lorawan/reset").json.error, /joins again/);
});

test("the order to join again resets an ABP board's parameters, but not its counters", () => {
	const { world, device, status, messages } = abpBoard();
	device.queue.push({ port: 10, hex: "02" });
	world.runUntil(() => device.queue.length === 0);
	world.run(10_000);
	assert.equal(status().lorawan.fCntDown, device.session.fCntDown[0]);
	device.session.windows.delay = 1;
	device.queue.push({ hex: "42" });
	world.run(2 * MINUTE);
	assert.equal(messages().at(-1).text, "B");
});

test("settings past The Things Network's 30 s a day get a warning with an interval that keeps to it", () => {
	const { world, status, patch, sent } = joinedBoard({
		"lorawan.interval": 300,
		"lorawan.dataRate": "0",
	});
	const { airtimeADay, warning } = status().lorawan;
	assert.equal(airtimeADay, 380);
	patch({ lorawan: { interval: Number(/to (\d+) s or more/.exec(warning)[1]) } });
	assert.equal(status().lorawan.warning, null);
	const before = sent().length;
	world.run(10 * 24 * HOUR);
	const used = sent()
		.slice(before)
		.reduce((sum, { start, end }) => sum + end - start, 0);
	assert.ok(Math.abs(used / 10_000 - 30) < 1, `${used}`);
});

test("an edit of a sensor keeps the link's counter, its acknowledgement and its pace of joining", () => {
	const { world, device, patch, status } = joinedBoard();
	device.queue.push({ hex: "41", confirmed: true });
	world.runUntil(() => device.queue.length === 0);
	world.run(5000);
	const last = device.uplinks.at(-1);
	patch({ sensor: { name: "Shed" } });
	world.runUntil(() => device.uplinks.at(-1) !== last);
	assert.deepEqual([device.uplinks.at(-1).fCnt, device.uplinks.at(-1).ack], [last.fCnt + 1, true]);

	patch({ lorawan: { appKey: "33".repeat(16) } });
	world.run(HOUR);
	const { joinAttempts } = status().lorawan;
	patch({ sensor: { name: "Barn" } });
	assert.equal(status().lorawan.joinAttempts, joinAttempts);
	patch({ lorawan: { appKey: device.appKey } });
	world.run(MINUTE);
	assert.equal(status().lorawan.state, "joined");
});
