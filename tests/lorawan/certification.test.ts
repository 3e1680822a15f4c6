import assert from "node:assert/strict";
import { test } from "node:test";
import { fleetBoard } from "../helpers/fleet";
import { HOUR } from "../helpers/lorawan";
import { le } from "../helpers/packages";
import { provisionedBoard } from "../helpers/rig";

const PORT = 224;
const MINUTE = 60_000;

function underTest(settings = {}) {
	const rig = fleetBoard({
		settings: { "lorawan.packages": "off", "lorawan.certification": true, ...settings },
	});
	const { world, device } = rig;
	function tell(hex) {
		device.queue.push({ port: PORT, hex: hex.replaceAll(" ", "") });
		world.runUntil(() => device.queue.length === 0, HOUR);
		world.run(3000);
	}
	/** The uplinks of the next `ms`. */
	function watch(ms) {
		const before = device.uplinks.length;
		world.run(ms);
		return device.uplinks.slice(before);
	}
	return { ...rig, ask: (hex) => rig.ask(PORT, hex), tell, watch };
}

test("the protocol is off by default", () => {
	const { world, board, device } = provisionedBoard();
	device.queue.push({ port: PORT, hex: "00" }, { port: PORT, hex: "01" });
	world.run(5 * MINUTE);
	assert.deepEqual([device.uplinks.filter(({ port }) => port === PORT), board.starts], [[], 1]);
});

test("versions, the echo and the count of downlinks are answered", () => {
	const { ask, tell, status } = underTest();
	assert.equal(ask("00"), "000601");
	assert.match(ask("7f"), /^7f[\da-f]{6}000100040002010003$/);
	assert.equal(ask("08 00 7f ff"), "08018000");
	assert.equal(ask("09"), "090400");
	tell("0a");
	tell("07 02");
	assert.equal(ask("09"), "090200");
	// The acknowledgement of that answer counts too.
	assert.equal(ask("09"), "090400");
	assert.match(status().diagnosis.join(), /Certification mode is on/);
});

test("the interval, the frame type, ADR and the duty cycle follow the test until a reset", () => {
	const { board, tell, watch, sent } = underTest({ "lorawan.dataRate": "0" });
	const usesAdr = () => (sent().at(-1).bytes[5] & 0x80) !== 0;
	tell("06 01");
	assert.ok(watch(10 * MINUTE).length < 60);
	tell("05 00");
	tell("07 02");
	const uplinks = watch(10 * MINUTE);
	assert.ok(
		uplinks.length > 100 && uplinks.every(({ confirmed }) => confirmed),
		`${uplinks.length}`,
	);
	for (const isOn of [true, false]) {
		tell(`04 0${Number(isOn)}`);
		watch(MINUTE);
		assert.equal(usesAdr(), isOn);
	}
	tell("01");
	assert.deepEqual([watch(10 * MINUTE), board.starts], [[], 2]);
});

test("a link check, the time and a join are asked for", () => {
	const { world, device, tell, watch } = underTest();
	const { devAddr } = device.session;
	tell("20");
	assert.equal(watch(MINUTE + 3000)[0].mac, "02");
	tell("21");
	assert.equal(watch(MINUTE + 3000)[0].mac, "0d");
	tell("02");
	world.run(MINUTE);
	assert.notEqual(device.session.devAddr, devAddr);
});

test("the class is switched, and beacons are counted and reported", () => {
	const { world, device, ask, tell, nextOn } = underTest({ "lorawan.interval": 300 });
	const echoesAtOnce = () => {
		const before = device.uplinks.length;
		world.network.sendNow(device.session, { port: PORT, hex: "0841" });
		world.run(15_000);
		return device.uplinks.slice(before).some(({ hex }) => hex === "0842");
	};
	assert.equal(echoesAtOnce(), false);
	tell("03 02");
	assert.equal(echoesAtOnce(), true);
	tell("22 03");
	tell("03 01");
	world.runUntil(() => device.session.isClassB, HOUR);
	world.run(5000);
	assert.deepEqual([device.session.pings.periodicity, echoesAtOnce()], [3, true]);
	tell("40 01");
	const report = Buffer.from(nextOn(PORT), "hex");
	const time = 128 * Math.floor(world.network.beacons.gpsNow / 128_000);
	assert.deepEqual(
		[report.length, report.readUIntLE(4, 3), report[7], report.readUInt32LE(12)],
		[23, 8_695_250, 3, time],
	);
	tell("40 00");
	tell("43");
	assert.match(ask("42"), /^420[23]00$/);
	tell("03 00");
	world.run(MINUTE);
	assert.deepEqual([device.session.isClassB, echoesAtOnce()], [false, false]);
});

test("a carrier is sent for as long as is asked, within the band alone, and reports go on after it", () => {
	const { tell, watch, sent } = underTest();
	const carriers = () => sent().filter(({ bytes }) => bytes.length === 0);
	tell(`7d ${le(5, 2)} ${le(9_150_000, 3)} 0e`);
	tell(`7d ${le(95, 2)} ${le(8_681_000, 3)} 0e`);
	assert.deepEqual([watch(90_000).length, watch(10_000).length], [0, 1]);
	const duration = carriers().reduce((sum, { start, end }) => sum + end - start, 0);
	assert.ok(Math.abs(duration - 95_000) < 100, `${duration}`);
	assert.ok(
		carriers().every(({ frequency, power }) => Math.abs(frequency - 868.1e6) < 100 && power === 14),
	);
});

test("the test can switch the protocol off for good", () => {
	const { tell, request } = underTest();
	tell("7e");
	assert.equal(request("GET", "/api/settings").json.lorawan.certification, false);
});
