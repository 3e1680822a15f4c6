import assert from "node:assert/strict";
import { test } from "node:test";
import { firmwareImage } from "../helpers/firmware-image";
import { provisionedBoard } from "../helpers/rig";
import { shows } from "../helpers/screen";

test("an uploaded firmware takes over, and stays once it has run for a minute", () => {
	const { world, board, request, reboot } = provisionedBoard();
	const image = firmwareImage();
	assert.equal(request("PUT", "/api/firmware", image).status, 202);
	world.run(70_000);
	reboot();
	assert.ok(board.slots.running.equals(image));
});

test("a firmware that fills its slot is taken at 40 KB a second", () => {
	const { world, connect, requestBytes } = provisionedBoard();
	const image = firmwareImage("heltec-v2", { length: 3_500_000 });
	const client = connect();
	const bytes = requestBytes("PUT", "/api/firmware", image);
	for (let at = 0; at < bytes.length && !client.closed; at += 40_000) {
		client.send(bytes.subarray(at, at + 40_000));
		world.run(1000);
	}
	assert.match(String(client.received), /^HTTP.1.1 202/);
});

test("a firmware that does not come up is rolled back", () => {
	const { world, board, request } = provisionedBoard();
	request("PUT", "/api/firmware", firmwareImage());
	world.run(5000);
	assert.ok(board.slots.running);
	board.crash();
	world.run(5000);
	assert.equal(board.slots.running, undefined);
});

test("a wrong, damaged or cut-off file is refused with its cause, and nothing switches", () => {
	const { world, board, request, connect, requestBytes, reboot } = provisionedBoard();
	const cases = [
		[firmwareImage("lilygo-t3"), /for the board lilygo-t3, not heltec-v2/],
		[firmwareImage("heltec-v3", { chipId: 9 }), /another processor/],
		[firmwareImage().fill(0, 8000, 8100), /not Signalbox/],
		[firmwareImage().fill(0, 90_000, 90_001), /checksum is wrong/],
		[Buffer.from("PK, a zip file that holds the firmware"), /not an application image/],
		[Buffer.alloc(0), /too short/],
	];
	for (const [file, cause] of cases)
		assert.match(request("PUT", "/api/firmware", file).json.error, cause);
	assert.match(
		request("PUT", "/api/firmware", "", { "Content-Length": 4e6 }).json.error,
		/slot holds/,
	);
	connect().send(requestBytes("PUT", "/api/firmware", firmwareImage()).subarray(0, 50_000));
	world.run(100);
	assert.equal(request("PUT", "/api/firmware", firmwareImage()).status, 409);
	world.run(20_000);
	reboot();
	assert.equal(board.slots.running, undefined);
});

test("three crashes in a row lead to safe mode, and a restart from the page out of it", () => {
	const { world, board, status, request, sent } = provisionedBoard();
	for (let count = 0; count < 3; count++) {
		world.run(3000);
		board.crash();
	}
	const before = sent().length;
	world.run(600_000);
	assert.deepEqual([status().safeMode, status().display, sent().length], [true, null, before]);
	assert.match(status().diagnosis[0], /crashed 3 times/);
	request("POST", "/api/restart");
	world.run(3000);
	assert.equal(status().safeMode, false);
});

test("holding the button counts down to a factory reset, which keeps the DevNonce", () => {
	const { world, board, device, request, patch, press } = provisionedBoard();
	const settings = JSON.parse(board.flash.get("signalbox/settings")).data;
	world.run(10_000);
	request("PUT", "/api/timetable", "9:05,Harbour");
	press(5000);
	assert.ok(shows(board.picture(), "Joined"));
	board.pressButton(10_500);
	world.run(3500);
	assert.ok(shows(board.picture(), "Factory reset") && shows(board.picture(), "7"));
	world.run(10_000);
	assert.deepEqual(
		[request("GET", "/api/settings").json.wifi.ssid, request("GET", "/api/timetable").json],
		["", []],
	);
	assert.ok(board.machine.wifi.accessPoint);
	patch(settings);
	world.run(10_000);
	assert.deepEqual([device.lastDevNonce, device.joinNonce, device.refusals], [1, 2, []]);
});

test("a board with 4 MB of flash says that it is updated by cable", () => {
	const { request } = provisionedBoard({ model: "lilygo-t3" });
	const { status, json } = request("PUT", "/api/firmware", firmwareImage("lilygo-t3"));
	assert.equal(status, 422);
	assert.match(json.error, /one firmware only: update it by cable/);
});
