import assert from "node:assert/strict";
import { test } from "node:test";
import { PLANS } from "../../simulator/network/plans";
import { classBBoard, pingSlots } from "../experiments/class-b";
import { CHIPS, HOUR, NWK_KEY } from "../helpers/lorawan";
import { modulesOn, provisionedBoard } from "../helpers/rig";

const MINUTE = 60_000;

test("the beacon of the specification's example is read, and a damaged one is not", () => {
	const { readBeacon } = modulesOn('export { readBeacon } from "signalbox/lorawan/beacon";');
	const read = (hex) => readBeacon(Uint8Array.fromHex(hex), { spreadingFactor: 9 });
	const { time, gatewayInfo } = read("0000000002cca27e00012000008103de55");
	assert.deepEqual([time, gatewayInfo.toHex()], [0xcc020000 * 1000, "00012000008103"]);
	assert.equal(read("0000000002cda27e00012000008103de55"), undefined);
	assert.deepEqual([read("00".repeat(17)), read("0000")], [undefined, undefined]);
});

for (const [index, { name: region }] of PLANS.entries()) {
	test(`${region}: the board finds the beacon, says so, and hears its ping slots`, () => {
		const { world, ping, beacon } = classBBoard({
			region,
			model: CHIPS[index % 2],
			settings: { "lorawan.pingInterval": "64", "lorawan.interval": 3600 },
		});
		assert.ok(world.time.now < 3 * MINUTE, `${world.time.now}`);
		// Long enough to hop through all eight channels.
		for (let count = 0; count < 17; count++) assert.ok(ping(), `slot ${count}`);
		assert.equal(beacon().state, "locked");
	});
}

for (const clockPpm of [-40, 40]) {
	test(`no slot is missed with the clock ${clockPpm} ppm off, stalls and a report a minute`, () => {
		assert.equal(pingSlots({ count: 60, clockPpm }).received, 60);
	});
}

test("the drift is measured, and the slots hold for two hours without a beacon", () => {
	const settings = { "lorawan.pingInterval": "128", "lorawan.interval": 3600 };
	const { world, device, ping, beacon, status } = classBBoard({ clockPpm: 70, settings });
	world.run(1.5 * HOUR);
	assert.ok(Math.abs(beacon().driftPpm - 70) <= 1, JSON.stringify(beacon()));
	world.network.beacons.isOn = false;
	world.run(1.9 * HOUR);
	assert.deepEqual([ping(), beacon().state, device.session.isClassB], [true, "coasting", true]);

	world.run(10 * MINUTE);
	assert.deepEqual([beacon().state, device.session.isClassB], ["searching", false]);
	assert.match(status().diagnosis.join(), /No beacon is heard/);
	world.network.beacons.isOn = true;
	world.run(5 * MINUTE);
	assert.deepEqual([device.session.isClassB, ping(), status().diagnosis], [true, true, []]);
});

test("a beacon that is lost before the drift is known leaves the slots for two hours too", () => {
	const { world, ping } = classBBoard({ clockPpm: -90, settings: { "lorawan.pingInterval": "1" } });
	world.network.beacons.isOn = false;
	world.run(1.9 * HOUR);
	assert.ok([ping(), ping(), ping()].some(Boolean));
});

test("a first beacon that is noticed very late is corrected by the next", () => {
	const { world, board, device } = provisionedBoard({
		settings: { "display.on": false, "lorawan.class": "B", "lorawan.pingInterval": "16" },
	});
	world.runUntil(() => world.air.recent.at(-1)?.signal.implicitHeader);
	world.run(world.air.recent.at(-1).signal.end - 1 - world.time.now);
	board.machine.loop.stall(200);
	world.run(140_000);
	world.network.sendNow(device.session, { hex: "01", confirmed: true });
	world.run(30_000);
	assert.ok(device.uplinks.some(({ ack }) => ack));
});

test("the network moves the ping slots and the beacon, and that outlasts a power cut", () => {
	const { world, board, device, ping, beacon } = classBBoard();
	const answerTo = (mac) => {
		device.queue.push({ mac });
		world.runUntil(() => device.queue.length === 0);
		const last = device.uplinks.at(-1);
		world.runUntil(() => device.uplinks.at(-1) !== last);
		world.run(4000);
		return device.uplinks.at(-1).mac;
	};
	// 915 MHz and DR14 do not exist here. 869.1 MHz does.
	assert.equal(answerTo("11309e8b0e13309e8b"), "11001300");
	assert.equal(answerTo("11389d840513389d84"), "11031301");
	world.network.beacons.frequency = 869_100_000;
	assert.deepEqual([device.session.pings.dataRate, ping()], [5, true]);
	board.powerCut();
	world.run(5 * MINUTE);
	assert.deepEqual([beacon().state, ping()], ["locked", true]);
});

test("a new interval between slots is told to the network before it is used", () => {
	const { world, device, patch, ping } = classBBoard({ credentials: { nwkKey: NWK_KEY } });
	patch({ lorawan: { pingInterval: "2", interval: 3600 } });
	world.run(5 * MINUTE);
	assert.deepEqual([device.session.pings.periodicity, ping()], [1, true]);
});

test("a confirmed downlink in a slot is acknowledged within eight seconds", () => {
	const { world, device, ping } = classBBoard({ settings: { "lorawan.interval": 3600 } });
	assert.ok(ping({ confirmed: true }));
	world.run(8000);
	assert.equal(device.uplinks.at(-1).ack, true);
});

test("a slot every second does not keep the reports from going out, nor they the beacon", () => {
	const settings = { "lorawan.pingInterval": "1", "lorawan.interval": 20 };
	const { world, device, beacon } = classBBoard({ region: "US915", settings });
	const [uplinks, beacons] = [device.uplinks.length, beacon().beacons];
	world.run(20 * 128_000);
	assert.equal(beacon().beacons - beacons, 20);
	assert.ok(device.uplinks.length - uplinks >= 120, `${device.uplinks.length - uplinks}`);
});

test("without an answer about the time, the beacon is found by listening", () => {
	const { world, board, device, beacon } = classBBoard({ region: "US915" });
	device.policy.answersUplinks = false;
	board.powerCut();
	world.run(40 * MINUTE);
	assert.equal(beacon().state, "locked");
});

test("a lost answer is asked for again before the next report, but only three times", () => {
	const uplinksUntilClassB = (lostAnswers) => {
		const { world, device } = provisionedBoard({
			settings: { "display.on": false, "lorawan.class": "B", "lorawan.interval": 86_400 },
		});
		device.policy.answersUplinks = false;
		world.runUntil(() => device.uplinks.length === lostAnswers, HOUR);
		device.policy.answersUplinks = true;
		world.run(5 * HOUR);
		return [device.uplinks.length, device.session.isClassB];
	};
	assert.deepEqual(uplinksUntilClassB(3), [5, true]);
	assert.deepEqual(uplinksUntilClassB(4), [4, false]);
});

test("class B is refused with sleep, and as LoRaWAN 1.0.2", () => {
	const { patch } = provisionedBoard();
	const refusal = (changes) => patch(changes).json.errors[0].message;
	assert.match(refusal({ lorawan: { class: "B" }, power: { sleep: true } }), /in class B/);
	assert.match(refusal({ lorawan: { class: "B", version: "1.0.2" } }), /from LoRaWAN 1.0.3 on/);
});
