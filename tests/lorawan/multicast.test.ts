import assert from "node:assert/strict";
import { test } from "node:test";
import { findPlan } from "../../simulator/network/plans";
import { fleetBoard } from "../helpers/fleet";
import { HOUR, NWK_KEY } from "../helpers/lorawan";
import { CLOCK_PORT, le, SETUP_PORT } from "../helpers/packages";
import { provisionedBoard } from "../helpers/rig";

const MINUTE = 60_000;
const hexOf = (text) => Buffer.from(text).toString("hex");
const NO_WIFI = { "wifi.ssid": "" };

/** Whether a text that is sent to the group now reaches the inbox. */
function hears({ world, messages }, group, wire?) {
	const text = `Notice at ${Math.round(world.time.now)}`;
	const before = JSON.stringify(messages());
	group.transmit(wire ?? group.frame(5, hexOf(text)));
	world.run(200);
	return JSON.stringify(messages()) !== before;
}

for (const [version, credentials] of [
	[1, {}],
	[2, { nwkKey: NWK_KEY }],
]) {
	test(`version ${version}: a class A board listens to its group for the session alone`, () => {
		const rig = fleetBoard({ version, credentials, settings: { "lorawan.interval": 600 } });
		const { world, board, device } = rig;
		assert.equal(rig.ask(SETUP_PORT, "00"), `00020${version}`);
		const group = rig.joinGroup();
		const { answer, startsAt, endsAt } = group.planSession({ lead: 900_000, timeout: 6 });
		const told = Buffer.from(answer, "hex").readUIntLE(2, 3);
		assert.ok(Math.abs(device.uplinks.at(-1).time + 1000 * told - startsAt) <= 1000, answer);
		assert.equal(hears(rig, group), false);
		world.run(startsAt - world.time.now);
		assert.equal(hears(rig, group), true);
		assert.equal(rig.status().lorawan.groups[0].session.class, "C");
		world.run(endsAt + 3000 - world.time.now);
		const { modem } = board.machine.circuit.radio;
		const before = modem.receiverOnMs;
		assert.deepEqual([hears(rig, group), modem.receiverOnMs - before], [false, 0]);
		assert.deepEqual(rig.status().lorawan.groups, [{ id: 0, address: "01ab23cd", session: null }]);
	});
}

for (const region of ["EU868", "US915"]) {
	test(`${region}: a class A board finds the beacon for a class B session, and lets it go`, () => {
		const rig = fleetBoard({
			region,
			settings: { "lorawan.interval": 900, "lorawan.dataRate": "3" },
		});
		const { world, device } = rig;
		const group = rig.joinGroup();
		const { startsAt, endsAt } = group.planSession({
			lead: 30 * MINUTE,
			timeout: 3,
			periodicity: 5,
		});
		world.network.beacons.start(findPlan(region));
		world.run(startsAt - world.time.now);
		for (let count = 0; count < 24; count++) assert.ok(hears(rig, group), `slot ${count}`);
		world.run(endsAt + 3000 - world.time.now);
		assert.equal(rig.status().lorawan.beacon, undefined);
		assert.ok(device.uplinks.every(({ classB }) => !classB));
	});
}

test("a sleeping board wakes for its session, and sleeps again after it", () => {
	const rig = fleetBoard({
		settings: { ...NO_WIFI, "power.sleep": true, "lorawan.interval": 3000 },
	});
	const { world, board } = rig;
	const group = rig.joinGroup();
	const { startsAt, endsAt } = group.planSession({ lead: 3 * HOUR, timeout: 8 });
	world.run(startsAt - 11 * MINUTE - world.time.now);
	assert.ok(board.asleep);
	world.run(11 * MINUTE);
	group.send(5, hexOf("Frost tonight"));
	world.run(endsAt + 10_000 - world.time.now);
	assert.ok(board.asleep);
	assert.match(String(board.flash.get("signalbox/settings")), /Frost tonight/);
});

test("a class C board hears its group without a session, but no replay, even after a power cut", () => {
	const rig = fleetBoard({ settings: { "lorawan.class": "C", "lorawan.interval": 600 } });
	const group = rig.joinGroup({ first: 70_000, last: 70_004 });
	rig.world.run(5000);
	const wire = group.frame(5, hexOf("Once"));
	assert.deepEqual([hears(rig, group, wire), hears(rig, group)], [true, true]);
	rig.reboot();
	rig.world.run(10_000);
	assert.equal(hears(rig, group, wire), false);
	assert.equal(hears(rig, group, group.frame(5, hexOf("Answer me"), { confirmed: true })), false);
	assert.equal(hears(rig, group, group.frame(5, hexOf("Status?"), { mac: "06" })), false);
	assert.deepEqual([hears(rig, group), hears(rig, group)], [true, false]);
});

test("a group can neither restart a board nor change its groups", () => {
	const rig = fleetBoard({ settings: { "lorawan.class": "C", "lorawan.interval": 600 } });
	const group = rig.joinGroup();
	rig.world.run(5000);
	group.send(10, "01");
	group.send(SETUP_PORT, "0300");
	rig.world.run(5000);
	assert.deepEqual([hears(rig, group), rig.board.starts], [true, 1]);
});

test("groups are listed and deleted, and a session that cannot be is refused", () => {
	const { ask, joinGroup } = fleetBoard();
	joinGroup({ id: 3, address: 0x33333333 });
	const group = joinGroup({ id: 1, address: 0x11111111 });
	assert.equal(ask(SETUP_PORT, "01 0f"), "012a01111111110333333333");
	assert.equal(ask(SETUP_PORT, "03 03 03 02 01 08"), "030303060110");
	assert.equal(group.planSession({ dataRate: 12 }).answer, "0405");
	assert.equal(group.planSession({ frequency: 915e6 }).answer, "0409");
	assert.equal(group.planSession({ lead: -HOUR, timeout: 1 }).answer, "0421000000");
	assert.equal(ask(SETUP_PORT, `04 02 00000000 05 ${le(8_695_250, 3)} 00`), "0412");
	// What follows an unknown or cut-off command cannot be read.
	assert.equal(ask(SETUP_PORT, "00 77 00"), "000202");
	assert.equal(ask(SETUP_PORT, "00 02 00"), "000202");
});

test("TS003 sets the clock of a LoRaWAN 1.0.2 board, which has no other way to learn the time", () => {
	const rig = fleetBoard({ settings: { ...NO_WIFI, "lorawan.version": "1.0.2" } });
	const { world, device, nextOn, ask } = rig;
	const error = () => rig.status().time.now - world.lan.unixTime;
	const answer = (tokenError = 0) => {
		const request = Buffer.from(nextOn(CLOCK_PORT, HOUR), "hex");
		const correction = Math.trunc(world.network.beacons.gpsNow / 1000 - request.readUInt32LE(1));
		const token = le((request[5] + tokenError) & 15, 1);
		device.queue.push({ port: CLOCK_PORT, hex: `01${le(correction >>> 0, 4)}${token}` });
		world.runUntil(() => device.queue.length === 0);
		world.run(3000);
	};
	answer(1);
	assert.equal(rig.status().time.now, null);
	device.queue.push({ port: CLOCK_PORT, hex: "0303" });
	answer();
	assert.ok(Math.abs(error()) < 1000, `${error()}`);

	const told = Buffer.from(ask(CLOCK_PORT, "02 02"), "hex").readUInt32LE(2);
	assert.ok(Math.abs(told - world.network.beacons.gpsNow / 1000) < 2);
	rig.request("PUT", "/api/time", { now: world.lan.unixTime + 90_000 });
	const start = world.time.now;
	answer();
	assert.ok(Math.abs(error()) < 1000 && world.time.now - start > 480_000, `${error()}`);
});

test("a start asks for the time while a session may be running, and not once it is long over", () => {
	const rig = fleetBoard({ settings: { ...NO_WIFI, "lorawan.interval": 600 } });
	const asksAtStart = () => {
		const before = rig.device.uplinks.length;
		rig.reboot();
		rig.world.run(5 * MINUTE);
		return rig.device.uplinks.slice(before).some(({ port }) => port === CLOCK_PORT);
	};
	rig.joinGroup().planSession();
	assert.equal(asksAtStart(), true);
	rig.world.run(26 * HOUR);
	assert.equal(asksAtStart(), false);
});

test("with the packages off, their ports carry text as any other does", () => {
	const { world, device, messages } = provisionedBoard();
	device.queue.push({ port: SETUP_PORT, hex: hexOf("Hello") });
	world.run(MINUTE);
	assert.equal(messages().at(-1).text, "Hello");
});

test("a missing GenAppKey is named", () => {
	const { world, status } = provisionedBoard({ settings: { "lorawan.packages": "2.0.0" } });
	world.run(MINUTE);
	assert.match(status().diagnosis.join(), /Enter the GenAppKey/);
});
