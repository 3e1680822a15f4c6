import assert from "node:assert/strict";
import { test } from "node:test";
import { ProjectCopy } from "../../tools/project-copy";

/** The LM75's temperature register is the TMP102's, at the same address, so that model serves. */
async function boardWithLm75(name) {
	const copy = new ProjectCopy(name);
	copy.replace("modules/sensors/tmp102.ts", "Temperature/TMP102", "Temperature/LM75");
	copy.replace("modules/sensors/manifest.json", "sensors/tmp102/", "sensors/lm75/");
	const { provisionedBoard } = await import(copy.path("tests/helpers/rig.ts"));
	const rig = provisionedBoard({ settings: { "sensor.kind": "tmp102" }, parts: { celsius: -7.5 } });
	rig.world.runUntil(() => rig.device.uplinks.length > 0);
	return rig;
}

test("a sensor driver of the SDK runs in the simulator without a stand-in", async () => {
	const { device, status } = await boardWithLm75("lm75");
	assert.deepEqual(status().faults, []);
	assert.match(device.uplinks[0].hex, /0267ffb5$/);
});

test("without the SDK, that sensor alone fails, and says why", async () => {
	delete process.env.MODDABLE;
	const { status } = await boardWithLm75("lm75-without-sdk");
	assert.match(status().faults[0].message, /LM75 is simulated only if .* MODDABLE/);
});
