import assert from "node:assert/strict";
import { test } from "node:test";
import { flashWrites, receiveWindows } from "../experiments/lorawan";
import { CHIPS, dutyCycleUse, HOUR, NWK_KEY } from "../helpers/lorawan";
import { provisionedBoard } from "../helpers/rig";

const QUIET = { "display.on": false, "wifi.ssid": "", "lorawan.interval": 20 };

/** A join and 300 uplinks, with the power cut at the given moment of a write. */
function runWithCut(nwkKey, cutAt) {
	const { world, board, device, sent } = provisionedBoard({
		credentials: { nwkKey },
		settings: QUIET,
	});
	let moments = 0;
	device.queue.push({ mac: "0802" }, { hex: "4869", confirmed: true });
	board.flash.onWrite = () => {
		if (moments++ === cutAt) board.powerCut();
	};
	world.runUntil(() => device.uplinks.length >= 300, 10 * HOUR);
	const joins = sent().filter(({ bytes }) => bytes[0] === 0);
	const numbers = sent().map(({ bytes }) =>
		(bytes[0] ? [...bytes.slice(1, 5), bytes[6], bytes[7]] : bytes.slice(17, 19)).join(),
	);
	assert.equal(new Set(numbers).size, numbers.length, `a number came twice after cut ${cutAt}`);
	assert.deepEqual(device.refusals, []);
	assert.ok(joins.length <= 2);
	return moments;
}

for (const [version, nwkKey] of [
	["1.0.4", undefined],
	["1.1", NWK_KEY],
]) {
	test(`${version}: with a cut before or after any write, no nonce or counter is used twice`, () => {
		const moments = runWithCut(nwkKey, -1);
		assert.ok(moments >= 20);
		for (let cutAt = 0; cutAt < moments; cutAt++) runWithCut(nwkKey, cutAt);
	});
}

test("1,000 uplinks cost 20 writes to flash at most", () => {
	assert.ok(flashWrites(1000) <= 20);
});

test("neither reboots, other roles nor the wrap of the ticks get round the duty cycle", () => {
	const settings = {
		...QUIET,
		"lorawan.dataRate": "0",
		"mesh.frequency": 868_300_000,
		"mesh.spreadingFactor": 12,
	};
	const { world, sent, reboot, patch, request } = provisionedBoard({
		settings,
		firstTick: () => 2 ** 31 - 200_000,
	});
	for (let round = 0; round < 40; round++) {
		patch({ role: round % 2 ? "mesh" : "sensor" });
		for (let count = 0; round % 2 && count < 5; count++)
			request("POST", "/api/messages", { text: "x".repeat(100) });
		world.run(400_000);
		if (round % 3 === 0) reboot();
	}
	const use = dutyCycleUse(sent());
	assert.ok(use > 0.7 && use <= 1, `${use}`);
	assert.ok(sent().at(-1).start > world.time.now - HOUR);
});

test("on a loop that is often later than the usual allowance, windows open earlier", () => {
	const options = { region: "US915", dataRate: 3, count: 30, stallMs: 90 };
	assert.equal(receiveWindows({ model: CHIPS[0], ...options }).received, 30);
});

test("a loop that has been a little late may be much later at the window itself", () => {
	const settings = { "lorawan.dataRate": "3", "lorawan.interval": 86_400 };
	const { world, board, device, request, sent, status } = provisionedBoard({
		region: "US915",
		settings,
	});
	const { loop } = board.machine;
	const runTo = (time) => world.run(Math.max(0, time - world.time.now));
	world.runUntil(() => device.uplinks.length > 0);
	for (const before of [50, 100, 150, 200]) {
		world.run(10_000);
		const count = sent().length;
		request("POST", "/api/lorawan/check");
		while (sent().length === count) world.run(5);
		const window = sent().at(-1).end + 1000;
		while (world.time.now < window - 300) {
			loop.stall(19);
			world.run(20);
		}
		runTo(window - before);
		loop.stall(200);
		world.run(3000);
		assert.ok(status().lorawan.linkCheck, `${before} ms before`);
	}
});

for (const model of CHIPS) {
	test(`on a ${model}, no window is missed under scrolling, requests and stalls`, () => {
		for (const dataRate of [0, 3, 5, 6, 7]) {
			assert.equal(receiveWindows({ model, dataRate, count: 12 }).received, 12, `DR${dataRate}`);
		}
	});
}
