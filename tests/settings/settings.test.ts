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
