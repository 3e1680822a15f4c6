import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { inProject } from "../../tools/paths";
import { factoryBoard, provisionedBoard } from "../helpers/rig";

for (const kind of ["bmp280", "tmp102"]) {
	test(`a ${kind} that is absent, or pulled out in mid-reading, is read once it is back`, () => {
		const { world, board, status } = provisionedBoard({
			settings: { "sensor.kind": kind },
			parts: { sensors: false },
		});
		const faultAfterAReport = () => {
			world.run(70_000);
			return status().faults[0]?.part;
		};
		assert.equal(faultAfterAReport(), "sensor");
		board.parts.sensors = true;
		assert.equal(faultAfterAReport(), undefined);
		world.runUntil(() => board.circuit.openI2cDevices.size > 1);
		board.parts.sensors = false;
		world.run(1000);
		board.parts.sensors = true;
		assert.equal(faultAfterAReport(), undefined);
	});
}

test("a pin without a pull-up, or one of USB's, is refused with the reason and better ones", () => {
	const complaint = (model, changes) =>
		factoryBoard({ model }).patch(changes).json.errors?.[0].message;
	for (const name of ["jumper", "encoderA", "encoderB", "encoderPush"]) {
		assert.equal(
			complaint("heltec-v2", { pins: { [name]: 36 } }),
			`pins.${name} must be one of 2, 13, 17, 22, 23 on this board: GPIO36 has no pull-up, which a switch needs`,
		);
	}
	const sensor = (kind) => ({ pins: { sensor: 39 }, sensor: { kind } });
	assert.match(complaint("heltec-v2", sensor("digital")), /GPIO39 has no pull-up/);
	assert.equal(complaint("heltec-v2", sensor("analog")), undefined);
	assert.match(complaint("heltec-v3", { pins: { serial: 19 } }), /7, 38.*GPIO19 belongs to USB/);
	assert.equal(complaint("heltec-v3", { pins: { jumper: 39 } }), undefined);
});

test("such a pin that is stored already stays, with a warning, and so does its backup", () => {
	const { patch, request } = factoryBoard({ settings: { "pins.encoderPush": 36 } });
	assert.match(String(request("GET", "/api/log").body), /pins.encoderPush may not work: GPIO36/);
	assert.equal(patch({ wifi: { hostname: "shed" } }).json.pins.encoderPush, 36);
	const backup = request("GET", "/api/backup").body;
	assert.equal(factoryBoard().request("PUT", "/api/backup", backup).json.pins.encoderPush, 36);
});

test("boards of 8 MB have all the options for ESP-IDF that those of 4 MB have", () => {
	const [small, large] = ["4mb", "8mb"].map((size) =>
		readFileSync(inProject(`modules/esp32/flash-${size}/sdkconfig/sdkconfig.defaults`), "utf8"),
	);
	assert.equal(large.slice(0, small.length), small);
});
