import assert from "node:assert/strict";
import { test } from "node:test";
import { sensorPins } from "../../simulator/scenarios";
import { CHIPS } from "../helpers/lorawan";
import { provisionedBoard } from "../helpers/rig";

/** A sensor that has had its two minutes awake, and its first wake. */
function sleepingSensor({ settings = {}, rxDelay = 1, ...options } = {}) {
	const rig = provisionedBoard({ settings: { "power.sleep": true, ...settings }, ...options });
	const { world, board, device } = rig;
	device.policy.rxDelay = rxDelay;
	world.runUntil(() => board.asleep, 400_000);

	/** Gives the ms that the next report spends in each state. */
	function report() {
		const before = board.energy.times(world.time.now);
		const { length } = device.uplinks;
		world.runUntil(() => device.uplinks.length > length && board.asleep, 1_000_000);
		const after = board.energy.times(world.time.now);
		return Object.fromEntries(Object.keys(after).map((key) => [key, after[key] - before[key]]));
	}
	report();
	return { ...rig, report };
}

for (const model of CHIPS) {
	test(`a ${model} is awake no longer for a receive delay of 5 s than for one of 1 s`, () => {
		const [short, long] = [1, 5].map((rxDelay) => sleepingSensor({ model, rxDelay }).report());
		assert.ok(Math.abs(long.awake - short.awake) < 5, `${short.awake} and ${long.awake}`);
		assert.ok(short.lightSleep > 1000 && long.lightSleep > 5000);
	});

	// US915's first window at DR3 has the shortest symbols, and EU868's DR0 the longest frames.
	for (const [region, dataRate, rxDelay, clockPpm] of [
		["US915", "3", 5, 9500],
		["US915", "3", 15, 5000],
		["EU868", "0", 5, 9500],
		["EU868", "5", 1, 9500],
	]) {
		test(`a ${model} hears both windows after ${rxDelay} s in ${region} DR${dataRate}, with its clock ${clockPpm} ppm off`, () => {
			for (const sign of [1, -1]) {
				const { device, report } = sleepingSensor({
					model,
					region,
					rxDelay,
					clockPpm: sign * clockPpm,
					settings: { "lorawan.dataRate": dataRate, "lorawan.interval": 600 },
				});
				for (const window of [1, 2]) {
					device.policy.window = window;
					device.queue.push({ port: 9, hex: "01", confirmed: true });
					const { length } = device.uplinks;
					report();
					report();
					const isAcknowledged = device.uplinks.slice(length).some(({ ack }) => ack);
					assert.ok(isAcknowledged, `RX${window}, ${sign * clockPpm} ppm`);
				}
			}
		});
	}
}

test("a press of the button in light sleep wakes the board for its owner", () => {
	const { world, board, status } = sleepingSensor({ rxDelay: 5 });
	world.runUntil(() => board.machine.lightSleep.isAsleep && !board.asleep, 400_000);
	board.pressButton(80);
	world.run(30_000);
	assert.deepEqual([status().lastRestart.cause, status().lorawan.state], ["restart", "joined"]);
});

test("a board that counts pulses stays awake through its exchange, so as to miss none", () => {
	const settings = { "sensor.kind": "pulses", "pins.sensor": sensorPins("heltec-v2").wake };
	assert.equal(sleepingSensor({ settings }).report().lightSleep, 0);
});
