import assert from "node:assert/strict";
import { test } from "node:test";
import { factoryBoard, provisionedBoard } from "../helpers/rig";

const HOUR = 3_600_000;
const megahertz = ({ frequency }) => Math.round(frequency / 1e5) / 10;
const devNonce = ({ bytes }) => bytes[17] | (bytes[18] << 8);
const airtime = (signals) => signals.reduce((sum, { start, end }) => sum + end - start, 0);

test("a provisioned board joins and sends its battery voltage within seconds", () => {
	const { world, device } = provisionedBoard();
	world.runUntil(() => device.uplinks.length > 0, 10_000);
	assert.deepEqual([device.uplinks[0].fCnt, device.uplinks[0].hex], [0, "0102018c"]);
});

test("the DevEUI goes on the air reversed, as typed from a console", () => {
	const { world, sent } = provisionedBoard({ settings: { "lorawan.devEui": "0011223344556677" } });
	world.run(1000);
	assert.equal(Buffer.from(sent()[0].bytes.slice(9, 17)).toString("hex"), "7766554433221100");
});

test("nothing is sent until a region is chosen", () => {
	const { world, patch, sent } = factoryBoard();
	patch({ lorawan: { devEui: "11".repeat(8), appKey: "22".repeat(16) } });
	world.run(HOUR);
	assert.equal(sent().length, 0);
	patch({ lorawan: { region: "EU868" } });
	world.run(1000);
	assert.equal(sent().length, 1);
});

test("unanswered joins back off to the specification's airtime", () => {
	const { world, device, sent } = provisionedBoard();
	device.policy.answersJoins = false;
	world.run(35 * HOUR);
	const between = (from, to) =>
		sent().filter(({ start }) => start >= from * HOUR && start < to * HOUR);
	assert.ok(between(0, 1).length >= 10 && between(11, 35).length >= 3);
	assert.ok(airtime(between(0, 1)) <= 36_000);
	assert.ok(airtime(between(1, 11)) <= 36_000);
	assert.ok(airtime(between(11, 35)) <= 8700);
});

test("DevNonce rises across a power cut and a save of the same keys", () => {
	const { world, device, sent, reboot, patch } = provisionedBoard();
	device.policy.answersJoins = false;
	world.runUntil(() => sent().length === 3);
	reboot();
	world.runUntil(() => sent().length === 4);
	patch({ lorawan: { appKey: "00".repeat(16) } });
	patch({ lorawan: { appKey: device.appKey } });
	device.policy.answersJoins = true;
	world.runUntil(() => device.uplinks.length > 0);
	const nonces = sent()
		.filter(({ bytes }) => bytes[0] === 0)
		.map(devNonce);
	assert.ok(nonces.length >= 5 && nonces.every((nonce, i) => i === 0 || nonce > nonces[i - 1]));
});

test("nothing is sent while the DevNonce cannot be stored, and the page says why", () => {
	const { world, board, device, sent, status } = provisionedBoard();
	board.flash.onWrite = () => {
		throw new Error("ESP_FAIL");
	};
	world.run(120_000);
	assert.equal(sent().length, 0);
	assert.match(JSON.stringify(status().faults), /could not be stored: ESP_FAIL/);
	board.flash.onWrite = undefined;
	world.runUntil(() => device.uplinks.length > 0);
});

test("an EU868 CFList adds five channels", () => {
	for (const [cfList, count] of [
		[true, 8],
		[false, 3],
	]) {
		const { world, device } = provisionedBoard();
		device.policy.cfList = cfList;
		world.runUntil(() => device.uplinks.length === 80, 3 * HOUR);
		assert.equal(new Set(device.uplinks.map(megahertz)).size, count);
	}
});

test("US915 keeps to sub-band 2, with or without a CFList", () => {
	for (const cfList of [true, false]) {
		const { world, device, sent } = provisionedBoard({ region: "US915" });
		Object.assign(device.policy, { cfList, answersJoins: false });
		world.runUntil(() => sent().length === 30, 3 * HOUR);
		device.policy.answersJoins = true;
		world.runUntil(() => device.uplinks.length === 100, 6 * HOUR);
		assert.deepEqual(
			[...new Set(sent().map(megahertz))].sort(),
			[903.9, 904.1, 904.3, 904.5, 904.6, 904.7, 904.9, 905.1, 905.3],
		);
	}
});
