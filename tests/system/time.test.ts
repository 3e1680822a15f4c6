import assert from "node:assert/strict";
import { test } from "node:test";
import { factoryBoard, modulesOn, provisionedBoard } from "../helpers/rig";
import { shows } from "../helpers/screen";

test("POSIX time zones agree with the system's own database, around the clock changes too", () => {
	const { parseTimeZone, offsetAt } = modulesOn(`export * from "signalbox/system/time-zone";`);
	const zones = {
		"Europe/Berlin": "CET-1CEST,M3.5.0,M10.5.0/3",
		"America/New_York": "EST5EDT,M3.2.0,M11.1.0",
		"Australia/Lord_Howe": "<+1030>-10:30<+11>-11,M10.1.0,M4.1.0",
		"Europe/Dublin": "IST-1GMT0,M10.5.0,M3.5.0/1",
		"Asia/Kathmandu": "<+0545>-5:45",
	};
	for (const [timeZone, posix] of Object.entries(zones)) {
		const format = new Intl.DateTimeFormat("sv-SE", {
			timeZone,
			dateStyle: "short",
			timeStyle: "short",
		});
		const zone = parseTimeZone(posix);
		for (let time = Date.UTC(2028, 0); time < Date.UTC(2029, 0); time += 1_800_000) {
			assert.equal(time + offsetAt(zone, time), Date.parse(`${format.format(time)}Z`), timeZone);
		}
	}
	assert.equal(parseTimeZone("Europe/Berlin"), undefined);
});

test("the time comes from NTP, or else from the LoRaWAN network", () => {
	for (const [answers, source] of [
		[true, "ntp"],
		[false, "lorawan"],
	]) {
		const { world, status } = provisionedBoard({ settings: { "time.zone": "CET-1" } });
		world.lan.timeServerAnswers = answers;
		world.run(700_000);
		const { time } = status();
		assert.deepEqual([time.source, time.local - time.now], [source, 3_600_000]);
		assert.ok(Math.abs(time.now - world.lan.unixTime) <= 520);
	}
});

test("a DS3231 that was never set is not believed, and once set it outlives a power cut", () => {
	const clockChip = { offset: Date.UTC(2030, 0), stopped: true };
	const { world, board, request, show, status } = factoryBoard({
		parts: { clockChip },
		settings: { role: "station", "time.rtc": true },
	});
	assert.ok(shows(show("Clock"), "Time not known yet"));
	request("PUT", "/api/time", { now: Date.UTC(2026, 8, 23, 20, 47) });
	board.powerCut(60_000);
	world.run(61_000);
	assert.ok(status().time.source === "rtc" && shows(show("Clock"), "20:48"));
});
