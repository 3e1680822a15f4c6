import assert from "node:assert/strict";
import { test } from "node:test";
import { factoryBoard } from "../helpers/rig";

test("settings apply, survive a power cut and never give a secret back", () => {
	const { patch, reboot, request } = factoryBoard();
	const appKey = "2b7e151628aed2a6abf7158809cf4f3c";
	const changes = { lorawan: { region: "us915", appKey }, display: { message: " Grüße <b> " } };
	assert.equal(patch(changes).status, 200);
	reboot();
	const { json, body } = request("GET", "/api/settings");
	assert.deepEqual([json.lorawan.region, json.display.message], ["US915", " Grüße <b> "]);
	assert.ok(!body.includes(appKey) && !("appKey" in json.lorawan));
	assert.ok(request("GET", "/api/schema").json.secretsSet.includes("lorawan.appKey"));
});

test("a bad patch names each field and changes nothing", () => {
	const { patch, request, board } = factoryBoard();
	const before = request("GET", "/api/settings").json;
	const writes = board.flash.writes;
	const { status, json } = patch({
		display: { message: "fine" },
		lorawan: { devEui: "0011", region: "Mars", interval: 1.5 },
		wifi: { password: "1234567", ssid: "ü".repeat(17) },
		colour: "red",
	});
	assert.equal(status, 422);
	assert.deepEqual(
		json.errors.map(({ field }) => field),
		[
			"lorawan.devEui",
			"lorawan.region",
			"lorawan.interval",
			"wifi.password",
			"wifi.ssid",
			"colour",
		],
	);
	assert.equal(json.errors[4].message, "wifi.ssid is 34 bytes long; the most is 32");
	assert.deepEqual(request("GET", "/api/settings").json, before);
	assert.equal(board.flash.writes, writes);
});

test("an EUI is taken as consoles and sketches spell it", () => {
	const { patch } = factoryBoard();
	const spellings = [
		"70:B3:D5:7E:D0:01:02:03",
		"70-b3-d5-7e-d0-01-02-03",
		" 70 B3 D5 7E D0 01 02 03\n",
		"0x70B3D57ED0010203",
		"static const u1_t DEVEUI[8] = { 0x70, 0xB3, 0xD5, 0x7E, 0xD0, 0x1, 0x2, 0x3 };",
	];
	for (const devEui of spellings) {
		assert.equal(patch({ lorawan: { devEui } }).json.lorawan.devEui, "70b3d57ed0010203");
	}
});

test("null restores the initial value", () => {
	const { patch } = factoryBoard();
	patch({ lorawan: { interval: 90 } });
	assert.equal(patch({ lorawan: { interval: null } }).json.lorawan.interval, 300);
});

test("damaged stored settings are named and kept, and the board can be set up again", () => {
	const { board, reboot, status, patch } = factoryBoard();
	board.flash.set("signalbox/settings", Buffer.from('{"version":1,"da'));
	reboot();
	assert.match(status().faults[0].message, /"settings" record is damaged/);
	assert.ok(board.machine.wifi.accessPoint);
	assert.equal(patch({ display: { message: "Hi" } }).status, 200);
	assert.equal(String(board.flash.get("signalbox/settings.unread")), '{"version":1,"da');
});

test("a failing flash is reported, and the old value stays", () => {
	const { board, patch, request } = factoryBoard();
	board.flash.onWrite = () => {
		throw new Error("ESP_FAIL");
	};
	assert.match(patch({ display: { message: "Hi" } }).json.error, /could not be stored: ESP_FAIL/);
	assert.equal(request("GET", "/api/settings").json.display.message, "");
});

test("a frequency is taken as people write it", () => {
	const { patch } = factoryBoard();
	for (const frequency of [
		"868.1",
		"868,1",
		868.1,
		868_100_000,
		"868.100.000",
		"868 100 kHz",
		" 868.1MHz ",
	]) {
		assert.equal(patch({ mesh: { frequency } }).json.mesh.frequency, 868_100_000, `${frequency}`);
	}
	assert.match(patch({ mesh: { frequency: "2400" } }).json.errors[0].message, /137 to 1020 MHz/);
});

test("pins are checked against the board and each other", () => {
	const { patch } = factoryBoard();
	const complaint = (changes) => patch(changes).json.errors[0].message;
	assert.match(complaint({ pins: { sensor: 18 } }), /must be one of 2, 13/);
	assert.match(complaint({ pins: { sensor: 36, serial: 36 } }), /also used as pins.sensor/);
	assert.match(complaint({ pins: { rgb: 36 } }), /must be one of/);
	assert.match(complaint({ display: { panel: "max7219-32x8" } }), /needs pins.panelSelect/);
});

test("a power cut in a write leaves the old settings or the new, whole", () => {
	for (const [stage, expected] of [
		["before", ["old", 127]],
		["after", ["new", 9]],
	]) {
		const { world, board, patch, connect, requestBytes, request } = factoryBoard();
		patch({ display: { message: "old" } });
		board.flash.onWrite = (_, now) => now === stage && board.powerCut();
		connect().send(
			requestBytes("PATCH", "/api/settings", { display: { message: "new", contrast: 9 } }),
		);
		world.run(1000);
		const { message, contrast } = request("GET", "/api/settings").json.display;
		assert.deepEqual([message, contrast, board.starts], [...expected, 2]);
	}
});

test("a backup has no secrets unless asked, and restores as a Windows editor saves it", () => {
	const { patch, request, board } = factoryBoard();
	patch({ wifi: { ssid: "Café", password: "secret-one" }, display: { message: "Grüße" } });
	const plain = String(request("GET", "/api/backup").body);
	assert.ok(!plain.includes("secret-one"));
	assert.equal(request("POST", "/api/backup", { password: "guess" }).status, 403);
	const full = String(request("POST", "/api/backup", { password: board.password }).body).replaceAll(
		"\n",
		"\r\n",
	);

	for (const file of [
		Buffer.from(`\ufeff${full}`),
		Buffer.from(`\ufeff${full}`, "utf16le"),
		Buffer.from(`\ufeff${full}`, "utf16le").swap16(),
	]) {
		const other = factoryBoard();
		other.patch({ display: { contrast: 9 } });
		const { display } = other.request("PUT", "/api/backup", file).json;
		other.world.run(1000);
		assert.deepEqual([display.message, display.contrast], ["Grüße", 127]);
		assert.deepEqual(other.board.machine.wifi.requested, { ssid: "Café", password: "secret-one" });
	}
	const refusals = [
		[Buffer.from(full, "latin1"), /save it as UTF-8/],
		[full.replaceAll('"', "”"), /typographic quotes/],
		['{"signalbox":3}', /format 3/],
		["{}", /not a backup/],
	];
	for (const [file, cause] of refusals)
		assert.match(request("PUT", "/api/backup", file).json.error, cause);
});

test("the settings can be read and sent back whole", () => {
	const { request, patch } = factoryBoard();
	const { json } = request("GET", "/api/settings");
	assert.deepEqual(patch(json).json, json);
});

test("an EUI is taken as consoles and sketches write it", () => {
	const { world, patch } = factoryBoard();
	world.run(100);
	for (const devEui of [
		"eui-0102030405060a0b",
		"EUI-0102030405060A0B",
		"[0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x0A, 0xB]",
		"u1_t DEVEUI[8] = { 0x1, 0x2, 0x3, 0x4, 0x5, 0x6, 0xa, 0xb };",
	])
		assert.equal(patch({ lorawan: { devEui } }).json.lorawan.devEui, "0102030405060a0b");
});
