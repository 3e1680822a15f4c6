import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { WIRINGS } from "../../simulator/chips/wiring";
import { estimateBattery } from "../../simulator/energy";
import { inProject } from "../../tools/paths";
import { boardNames } from "../../tools/sdk/sdk";
import { CHIPS, dutyCycleUse, HOUR } from "../helpers/lorawan";
import { provisionedBoard } from "../helpers/rig";
import { isDark, shows } from "../helpers/screen";

for (const model of boardNames()) {
	test(`a ${model} joins, shows it and measures its battery, as the simulator wires it`, () => {
		const { world, board, device, status, press } = provisionedBoard({ model });
		const { battery, axp192, button } = WIRINGS[model];
		device.queue.push({ mac: "06" });
		world.run(80_000);
		assert.ok(shows(board.picture(), "Joined"));
		assert.deepEqual([status().faults, status().model], [[], model]);
		assert.equal(status().battery?.percent, battery || axp192 ? 80 : undefined);
		assert.equal(device.uplinks[1].mac.slice(0, 4), battery || axp192 ? "06cb" : "06ff");
		if (button !== undefined) press();
		assert.equal(status().display.page, button === undefined ? "LoRaWAN" : "Network");
	});
}

test("a wrong pin is a failure", () => {
	const wiring = WIRINGS["heltec-v2"];
	for (const [part, pin] of [
		[wiring.radio, "dio0"],
		[wiring.radio, "reset"],
		[wiring.spi, "mosi"],
		[wiring.i2c, "data"],
	]) {
		const right = part[pin];
		part[pin] = 33;
		assert.throws(() => provisionedBoard().world.run(1000), /GPIO|pins/, pin);
		part[pin] = right;
	}
});

test("both revisions of the Heltec V3's battery gate are read", () => {
	for (const batteryGateIdle of [0, 1]) {
		assert.equal(
			provisionedBoard({ model: "heltec-v3", parts: { batteryGateIdle } }).status().battery.percent,
			80,
		);
	}
});

test("but for the roles' declarations, modules are preloaded through main, since preloading by name copies closures to RAM", () => {
	const manifests = readdirSync(inProject("modules"), { recursive: true }).filter((path) =>
		path.endsWith(".json"),
	);
	const preloadsOf = (...path) => JSON.parse(readFileSync(inProject(...path))).preload ?? [];
	const listed = manifests
		.flatMap((path) => preloadsOf("modules", path))
		.filter((name) => name.startsWith("signalbox/") && !/^signalbox\/roles\/\w+\/role$/.test(name));
	assert.deepEqual([preloadsOf("manifest.json"), listed], ["main", ["signalbox/lorawan/index"]]);
});

for (const model of [...CHIPS, "t-beam"]) {
	test(`a sleeping ${model} keeps its session and its time, and the button wakes it`, () => {
		const { world, board, device, status, press } = provisionedBoard({
			model,
			settings: { "power.sleep": true },
		});
		world.run(200_000);
		const [before, writes] = [board.energy.times(world.time.now), board.flash.writes];
		world.runUntil(() => device.uplinks.length === 300 && board.asleep, 6 * HOUR);
		const times = board.energy.times(world.time.now);
		assert.deepEqual(
			[times.wifi, times.display, times.radioStandby],
			[before.wifi, before.display, 0],
		);
		assert.ok(isDark(board.picture()) && estimateBattery(times).days > 15);
		assert.deepEqual([device.joinNonce, device.uplinks.at(-1).fCnt, device.refusals], [1, 299, []]);
		assert.ok(board.flash.writes - writes < 15);

		world.lan.timeServerAnswers = false;
		press();
		world.run(100_000);
		assert.ok(
			shows(board.picture(), "Joined") && Math.abs(status().time.now - world.lan.unixTime) < 600,
		);
		world.run(200_000);
		world.runUntil(() => board.asleep);
	});
}

test("the duty cycle holds across sleeps and power cuts", () => {
	const settings = { "power.sleep": true, "lorawan.dataRate": "0", "lorawan.interval": 20 };
	const { world, board, sent, device } = provisionedBoard({ settings });
	for (let count = 0; count < 8; count++) {
		world.run(2_345_678);
		board.powerCut();
	}
	const use = dutyCycleUse(sent());
	assert.ok(use > 0.8 && use <= 1, `${use}`);
	assert.deepEqual(device.refusals, []);
});
