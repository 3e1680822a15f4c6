import assert from "node:assert/strict";
import { test } from "node:test";
import { Household, withParity } from "../../simulator/accessories/household";
import { Random } from "../../simulator/random";
import { World } from "../../simulator/world";
import { modulesOn } from "../helpers/rig";
import { onXs } from "../sdk/lockstep/engine";
import { xsnapWire } from "./xsnap";

/** Instructions, in all and for the worst turn. Each is about a tenth above what it takes. */
const BUDGETS = {
	lorawan: { total: 620_000, worst: 25_000 },
	meshBeacon: { worst: 8000 },
	encodeBatch: { worst: 13_500 },
	decodeBatch: { worst: 13_500 },
	telegram: { worst: 87_000 },
	httpHead: { worst: 12_500 },
};

const bufferOf = (bytes) => new Uint8Array(bytes).buffer;

/** Runs the job twice, holds it to its budget and returns what it reports. */
function run(t, name, prepare) {
	const [first, second] = [0, 1].map(() => {
		const world = new World();
		const [reports, turns] = [[], []];
		const probe = {
			onReport: (value) => reports.push(value),
			onTurn: ({ instructions }) => turns.push(instructions),
		};
		const job = [name, ...prepare(world)];
		const board = world.addBoard({
			id: "engine",
			engine: onXs("heltec-v2", probe, { job, wire: xsnapWire }),
		});
		world.run(120_000);
		board.powerCut();
		return { reports, total: turns.reduce((sum, count) => sum + count), worst: Math.max(...turns) };
	});
	const { worst, total = worst } = BUDGETS[name];
	t.diagnostic(`${name}: ${first.total} instructions, ${first.worst} in the worst turn`);
	assert.deepEqual(second, first);
	assert.ok(
		first.total <= total && first.worst <= worst,
		`over its budget of ${total}, or ${worst} in a turn`,
	);
	return first.reports;
}

test("a LoRaWAN join and ten confirmed uplinks, on the chip model", (t) => {
	let device;
	const reports = run(t, "lorawan", (world) => {
		device = world.registerDevice("engine");
		device.queue.push({ hex: "c0ffee", mac: "0341ff000106" });
		const { devEui, joinEui, appKey } = device;
		return [{ devEui, joinEui, appKey }, 10];
	});
	assert.deepEqual(
		[reports, device.uplinks.length, device.uplinks[1].mac],
		[["c0ffee"], 10, "030706ff0a"],
	);
});

test("a full mesh beacon is decoded and encoded", (t) => {
	const hex = `01fba1a2a3a4afffffff00a1a2a3a40000${new Random(1).bytes(39 * 6).toString("hex")}`;
	assert.deepEqual(
		run(t, "meshBeacon", () => [bufferOf(Buffer.from(hex, "hex"))]),
		[hex],
	);
});

test("a full batch is encoded and decoded as in Node", (t) => {
	const column = (step) => Array.from({ length: 30 }, (_, at) => 100 + step * at);
	const header = {
		detail: 1,
		sender: 1,
		id: 2,
		time: 3,
		step: 10,
		batteryMillivolts: 3900,
		errors: [0, 0, 0, 0],
	};
	const batch = { ...header, energy: column(2), power: [7, -200, 0].map(column) };
	const bytes = modulesOn(`export * from "signalbox/meter/batch";`).encodeBatch(batch);
	assert.deepEqual(
		run(t, "encodeBatch", () => [batch]),
		[bytes.toHex()],
	);
	assert.deepEqual(
		run(t, "decodeBatch", () => [bufferOf(bytes)]),
		[batch],
	);
});

test("two telegrams are read", (t) => {
	const household = new Household(new Random(1));
	const [{ imported, total }] = run(t, "telegram", () => [
		bufferOf(withParity(household.telegram().repeat(2))),
	]);
	assert.deepEqual([imported, total], [household.wattHours, 150]);
});

test("a browser's request is parsed", (t) => {
	const headers = Array.from({ length: 12 }, (_, at) => `Header-${at}: ${"x".repeat(30)}\r\n`).join(
		"",
	);
	const request = Buffer.from(
		`PATCH /api/settings HTTP/1.1\r\nContent-Length: 42\r\n${headers}\r\n`,
	);
	assert.deepEqual(
		run(t, "httpHead", () => [bufferOf(request)]),
		[["/api/settings", 42]],
	);
});
