import assert from "node:assert/strict";
import { test } from "node:test";
import { factoryBoard, provisionedBoard } from "../helpers/rig";

test("the console shows and changes settings, the status and the time", () => {
	const { command, board, world } = factoryBoard();
	assert.match(command("/help"), /\/status.*\/get.*\/set.*\/time.*\/restart/s);
	assert.match(command("/set display.message  Grüße, all "), /Saved/);
	assert.match(command("/get display.m"), /display.message = " Grüße, all "/);
	assert.match(command("/set lorawan.devEui 12"), /Error: lorawan.devEui has 2 hex digits/);
	assert.match(command("/status"), /radio.chip: SX127x/);
	assert.match(command("/time 12:00"), /Error: give a date/);
	assert.match(command("/time 2026-06-01T12:00+02:00"), /2026-06-01 10:00:00, from owner/);
	assert.match(command("/nope"), /no command \/nope/);
	assert.match(command("x".repeat(400)), /may hold 320 bytes/);
	assert.match(command("/set wifi.ssid Nowhere"), /2026-06-01 10:00:\d\d info: Wi-Fi: connecting/);
	command("/restart");
	world.run(100);
	assert.equal(board.starts, 2);
});

test("text from the air cannot steer the terminal", () => {
	const { world, board, patch } = factoryBoard();
	patch({ display: { message: "a\u001b[2Jb\nc" } });
	world.run(100);
	assert.match(board.console, /<settings> a \[2Jb c/);
});

test("telnet is off until it is turned on, and then asks for the password", () => {
	const { world, board, connect, patch } = factoryBoard();
	assert.ok(connect({ port: 23 }).refused);
	patch({ system: { telnet: true } });
	const client = connect({ port: 23 });
	client.send([0xff, 0xfd, 0x01]);
	client.send(`/get role\r\n${board.password}\r\n/get role\r\n/wifi\r\n`);
	world.run(100);
	assert.match(
		String(client.received),
		/^Password:\s+Wrong password\.\s+Signalbox.*\s+role = "sensor"\s+Error: .*serial port only/,
	);
});

test("the self-test passes on a sound board, and names each fault", () => {
	for (const model of ["heltec-v2", "heltec-v3"]) {
		const { world, board, command, device } = provisionedBoard({ model });
		world.run(10_000);
		assert.equal(command("/selftest", 3000).match(/^ok /gm).length, 5);
		Object.assign(board.parts, { radioInterrupt: false, panel: false });
		board.flash.onWrite = () => {
			throw new Error("ESP_FAIL");
		};
		world.time.at(world.time.now + 900, () => board.machine.loop.stall(80));
		const failures = command("/selftest", 3000)
			.match(/^FAIL .*/gm)
			.join();
		assert.match(failures, /settings storage.*file storage.*check DIO0.*ms late.*check SDA/);
		board.flash.onWrite = undefined;
		world.runUntil(() => device.uplinks.length > 2);
	}
});

test("the carrier needs a region, and counts against the duty cycle", () => {
	const { world, command, patch, request, sent } = factoryBoard();
	world.run(1000);
	assert.match(command("/carrier 2"), /Choose a region/);
	patch({ lorawan: { region: "EU868" } });
	assert.match(command("/carrier 2", 3000), /carrier is off/);
	assert.deepEqual([sent().length, request("GET", "/api/airtime").json[0].used], [1, 2000]);
});

test("a command without its slash is held back, and other lines are sent", () => {
	const { world, command, sent, messages } = provisionedBoard({ settings: { role: "terminal" } });
	world.run(1000);
	for (const line of [
		"set wifi.password secret",
		"  SET wifi.password secret",
		" /set wifi.password secret",
		"help",
	])
		assert.match(
			command(line),
			/Nothing was sent. For the command, start the line with \/(set|help)/i,
		);
	assert.deepEqual(sent(), []);
	for (const line of ["settle down", "/say set sail"]) command(line, 5000);
	assert.deepEqual(
		messages().map(({ text }) => text),
		["settle down", "set sail"],
	);
});

test("the log level debug adds packets and changed settings, but no values", () => {
	const logAt = (level) => {
		const { world, board, patch } = provisionedBoard({ settings: { "system.logLevel": level } });
		world.run(30_000);
		patch({ mqtt: { password: "secret" } });
		world.run(100);
		return board.console;
	};
	const log = logAt("debug");
	assert.match(log, /debug: radio: sent 23 bytes on 868\.\d00 MHz at SF\d/);
	assert.match(log, /debug: radio: received \d+ bytes .* -\d+ dBm/);
	assert.match(log, /debug: settings: changed mqtt.password\r/);
	assert.doesNotMatch(logAt("info"), /debug/);
});
