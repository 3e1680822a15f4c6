import assert from "node:assert/strict";
import { test } from "node:test";
import { dutyCycleUse, HOUR } from "../helpers/lorawan";
import { provisionedBoard } from "../helpers/rig";

const MINUTE = 60_000;
const QUIET = { "display.on": false, "wifi.ssid": "", "lorawan.interval": 300 };

const quietBoard = ({ settings = {}, ...options } = {}) =>
	provisionedBoard({ ...options, settings: { ...QUIET, ...settings } });

/** Switches the board on and off so many times. Returns how many of its starts sent something. */
function live({ world, board, sent }, starts, onFor, every) {
	let sending = 0;
	for (let start = 0; start < starts; start++) {
		const before = sent().length;
		board.powerCut(every - onFor);
		world.run(every);
		if (sent().length > before) sending++;
	}
	return sending;
}

test("a board that is on for 30 s in every 10 minutes sends at each start", () => {
	for (const cfList of [true, false]) {
		const rig = quietBoard();
		rig.device.policy.cfList = cfList;
		assert.equal(live(rig, 200, 30_000, 10 * MINUTE), 200);
	}
});

test("a boot loop keeps to the duty cycle, and the diagnosis says why nothing is sent", () => {
	const rig = quietBoard({ settings: { "lorawan.dataRate": "0" } });
	rig.device.policy.cfList = false;
	rig.world.run(20_000);
	live(rig, 100, 5000, 5000);
	assert.match(
		rig.status().diagnosis[0],
		/airtime is used up, so the next report waits for \d+ min/,
	);
	live(rig, 250, 19_000, 19_000);
	const use = dutyCycleUse(rig.sent());
	assert.ok(use > 0.7 && use <= 1, `${use}`);
	assert.ok(rig.sent().at(-1).start > HOUR);
});

test("the airtime that the released main stored still counts", () => {
	const { world, board, request } = quietBoard({ settings: { "lorawan.appKey": "" } });
	// Written by 0a730e8: nine minutes of 3,957 ms or so, and a credit of 2,405 ms.
	const minutes = `${"A".repeat(124)}ALMPdQ91D3UPdQ91D3UPdQ91DwAAAAAAAAAAAAA=`;
	const band = '{"low":868000000,"high":868600000,"dutyCycle":0.01}';
	const record = `{"version":1,"data":[{"band":${band},"minutes":"${minutes}","credit":2405}]}`;
	board.flash.set("signalbox/airtime", Buffer.from(record));
	board.powerCut();
	world.run(1000);
	assert.equal(request("GET", "/api/airtime").json[0].used, 4019 + 8 * 3957 + 2405);
});

test("a board that is on for two hours a day backs off when it has been moved away", () => {
	const rig = quietBoard();
	const { world, device } = rig;
	device.queue.push({ mac: "0356ff0001" });
	world.run(HOUR);
	assert.deepEqual([device.uplinks.at(-1).sf, device.uplinks.at(-1).power], [7, 2]);
	world.air.setLink("sensor", "gateway", { pathLoss: 142 });
	const before = device.uplinks.length;
	live(rig, 8, 2 * HOUR, 24 * HOUR);
	assert.ok(device.uplinks.length > before);
	assert.ok(device.uplinks.at(-1).sf > 7);
});

test("with one uplink a start, the network is asked for an answer at every 65th", () => {
	const rig = quietBoard({ region: "US915", settings: { "lorawan.version": "1.0.2" } });
	rig.world.run(MINUTE);
	live(rig, 140, 10_000, 10 * MINUTE);
	assert.equal(rig.device.uplinks.filter(({ adrAckReq }) => adrAckReq).length, 2);
});

test("a far board that has time for one join a start gets to the slow rates", () => {
	const rig = quietBoard();
	rig.world.air.setLink("sensor", "gateway", { pathLoss: 150 });
	rig.world.run(1000);
	live(rig, 20, 10_000, 10 * MINUTE);
	assert.ok(rig.device.uplinks.length > 0);
});

test("without a sub-band, nine joins try them all, and the one that answers is kept", () => {
	const subBandOf = ({ frequency }) => Math.floor((frequency - 902_200_000) / 1_600_000) + 1;
	for (const seed of [1, 2, 3]) {
		const { world, device, sent } = quietBoard({
			region: "US915",
			seed,
			settings: { "lorawan.subBand": 0 },
		});
		Object.assign(device.policy, { answersJoins: false, cfList: false });
		world.runUntil(() => sent().length === 30, 3 * HOUR);
		for (let first = 0; first + 9 <= 30; first++)
			assert.equal(
				new Set(
					sent()
						.slice(first, first + 9)
						.map(subBandOf),
				).size,
				8,
			);
		device.policy.answersJoins = true;
		world.runUntil(() => device.uplinks.length === 20, 6 * HOUR);
		assert.equal(new Set(device.uplinks.map(subBandOf)).size, 1);
	}
});
