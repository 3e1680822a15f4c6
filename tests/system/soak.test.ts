import assert from "node:assert/strict";
import { test } from "node:test";
import { SOAKS, soak } from "../experiments/soak";
import { dutyCycleUse, HOUR } from "../helpers/lorawan";
import { provisionedBoard } from "../helpers/rig";

for (const name of Object.keys(SOAKS)) {
	test(`${name}: two days of faults break no rule`, () => {
		const { reused, dutyCycleUse: use, isAlive } = soak(name, 2);
		assert.ok(reused === 0 && use <= 1 && isAlive, `${[reused, use, isAlive]}`);
	});
}

test("one start lasts through both wraps of the tick counter", () => {
	const { world, device, status, sent } = provisionedBoard({
		settings: { "display.on": false, "lorawan.interval": 7200 },
	});
	world.run(51 * 24 * HOUR);
	assert.ok(Math.abs(status().uptime - world.time.now) < 100 && dutyCycleUse(sent()) < 1);
	assert.ok(
		device.uplinks.every(
			({ time }, at) =>
				at === 0 || Math.abs(time - device.uplinks[at - 1].time - 2 * HOUR) < HOUR / 5,
		),
	);
});
