import assert from "node:assert/strict";
import { test } from "node:test";
import jsQR from "jsqr";
import { PNG } from "pngjs";
import { font } from "../../simulator/host/program";
import { encodePng } from "../../simulator/workbench/picture-png";
import { factoryBoard, modulesOn, provisionedBoard } from "../helpers/rig";
import { isDark, scrollOffset, shows } from "../helpers/screen";

const LONG = "The quick brown fox jumps over the lazy dog";

function joinedBoard(options = {}) {
	const rig = provisionedBoard(options);
	rig.world.run(10_000);
	return rig;
}

for (const model of ["heltec-v2", "lilygo-t3"]) {
	test(`a new ${model} shows how to reach its access point`, () => {
		const { world, board } = factoryBoard({ model });
		// Its version comes first.
		world.run(2000);
		const { ssid, password } = board.machine.wifi.accessPoint;
		for (const text of [ssid.slice(-4), password, "192.168.4.1"])
			assert.ok(shows(board.picture(), text), text);
		const { data, width, height } = PNG.sync.read(encodePng(board.picture(), 4));
		assert.equal(jsQR(data, width, height).data, `WIFI:T:WPA;S:${ssid};P:${password};;`);
	});
}

test("the button cycles through the pages", () => {
	const { board, press } = joinedBoard();
	for (const text of ["Joined", "192.168.1.50", "No messages", "3.96 V", "Joined"]) {
		assert.ok(shows(board.picture(), text), text);
		press();
	}
});

test("a long message scrolls to its end and back, and pauses at both", () => {
	const { world, board, patch } = joinedBoard();
	patch({ display: { message: LONG } });
	const offsets = [];
	for (let step = 0; step < 100; step++) {
		world.run(200);
		offsets.push(scrollOffset(board.picture(), LONG));
	}
	const seen = offsets.filter((offset) => offset !== undefined);
	const end = Math.max(...seen);
	const width = font("fixed13b")
		.glyphsOf(LONG)
		.reduce((sum, { advance }) => sum + advance, -1);
	assert.equal(end, width - 128);
	assert.deepEqual(seen.slice(0, 6), Array(6).fill(0));
	assert.ok(seen.filter((offset) => offset === end).length >= 6);
	assert.ok(seen.lastIndexOf(0) > seen.indexOf(end));
});

test("an unchanged screen costs no bytes, and a changed digit few", () => {
	const { world, board, device } = joinedBoard();
	const before = board.counters.i2cBytes;
	world.run(30_000);
	assert.equal(board.counters.i2cBytes, before);
	world.runUntil(() => device.uplinks.length === 2);
	world.run(5000);
	const cost = board.counters.i2cBytes - before;
	assert.ok(cost > 0 && cost < 40, `${cost} bytes`);
});

test("a missing display is named, the board joins, and the panel lights when it returns", () => {
	const { world, board, device, status, request } = provisionedBoard();
	board.parts.panel = false;
	world.run(10_000);
	assert.match(status().faults[0].message, /no SSD1306 answers/);
	assert.match(String(request("GET", "/api/log").body), /display: no SSD1306 answers/);
	assert.ok(isDark(board.picture()) && device.uplinks.length === 1);
	board.parts.panel = true;
	world.run(6000);
	assert.ok(shows(board.picture(), "Joined"));
	assert.deepEqual(status().faults, []);
});

test("a missing radio is named on the display, the page and in the log", () => {
	const { world, board, status, request } = provisionedBoard();
	board.parts.radio = false;
	world.run(3000);
	assert.ok(shows(board.picture(), "No radio"));
	assert.match(status().faults[0].message, /no SX127x answers/);
	assert.match(String(request("GET", "/api/log").body), /radio: no SX127x answers/);
});

test("every character is in every font or becomes the placeholder", () => {
	const { printable } = modulesOn(`export { printable } from "signalbox/ui/theme";`);
	assert.equal(printable("Aü日😀"), "Aü\ufffd\ufffd");
	for (const name of ["fixed6", "fixed8", "fixed10", "fixed13b"]) {
		for (let code = 0; code < 0x3000; code++) {
			assert.ok(font(name).has(printable(String.fromCodePoint(code))), `${name} lacks ${code}`);
		}
	}
});
