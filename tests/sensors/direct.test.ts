import assert from "node:assert/strict";
import { test } from "node:test";
import { decodeValue, encodeValue } from "signalbox/direct/value";
import {
	gardenSettings,
	letterboxSettings,
	nodeLine,
	nodeSettings,
	senderSettings,
} from "../../simulator/scenarios";
import { deliverEvents } from "../experiments/home";
import { bounce, homeWithReceiver } from "../helpers/home";
import { shows } from "../helpers/screen";

const MINUTE = 60_000;

function toggle(rig, times) {
	for (let count = 0; count < times; count++) {
		bounce(rig, 13, 1 - (rig.board.parts.levels[13] ?? 0));
		rig.world.run(8000);
	}
}

test("a garden's readings reach the receiver's API, its display and the broker, and are secret on the air", () => {
	const { world, add, receiver, node, state } = homeWithReceiver({
		settings: { "display.on": true },
	});
	const garden = add("garden", gardenSettings());
	world.run(20_000);
	assert.deepEqual(
		node("b002").readings.map(({ name, text }) => `${name} ${text}`),
		[
			"Temperature 1 21.5 °C",
			"Pressure 1013.2 hPa",
			"Humidity 48 %",
			"Pond 21.5 °C",
			"Soil moisture 88 %",
			"Voltage 1.25 V",
		],
	);
	assert.deepEqual([state("b002").temperature_2, state("b002").battery], [21.5, 80]);
	world.runUntil(() => shows(receiver.board.picture(), "1013.2 hPa"), MINUTE);
	const onAir = Buffer.concat(garden.sent().map(({ bytes }) => Buffer.from(bytes)));
	assert.ok(onAir.length > 100);
	assert.ok(!onAir.includes("Pond") && !onAir.includes(Buffer.from(Float32Array.of(21.5).buffer)));

	garden.board.parts.sensors = false;
	world.run(2 * MINUTE);
	assert.deepEqual([node("b002").missing.length, state("b002").temperature_2], [6, null]);
});

test("a report that the dwell time has no room for goes in several frames", () => {
	const region = { "lorawan.region": "US915" };
	const { world, add, node } = homeWithReceiver({ settings: region });
	const kinds = ["bme280", "scd4x", "sht4x", "aht20", "bh1750", "tmp102"];
	const sensors = kinds.flatMap((kind, at) => {
		const group = at === 0 ? "sensor" : `sensor${at + 1}`;
		return [
			[`${group}.kind`, kind],
			[`${group}.name`, `${"ü".repeat(11)} ${at}`],
		];
	});
	const { sent } = add("garden", { ...nodeSettings(1), ...region, ...Object.fromEntries(sensors) });
	world.run(MINUTE);
	assert.equal(node("b002").readings.length, 12);
	assert.equal(node("b002").readings.at(-1).name, `${"ü".repeat(11)} 5`);
	assert.ok(sent().every(({ start, end }) => end - start <= 400));
});

test("events arrive once and in order, with frames lost and power cuts at both ends", () => {
	const { made, published, cuts } = deliverEvents(100);
	assert.deepEqual(published, made);
	assert.ok(cuts.every((count) => count > 2));
});

test("a power cut before or after any write of either board neither loses an event nor doubles it", () => {
	for (const [side, write] of [
		["node", 0],
		["node", 1],
		["receiver", 0],
	]) {
		for (const stage of ["before", "after"]) {
			const { world, add, receiver, events } = homeWithReceiver();
			const node = add("letterbox", { ...letterboxSettings(), "power.sleep": false });
			const { board } = side === "node" ? node : receiver;
			let writes = 0;
			world.run(MINUTE);
			board.flash.onWrite = (key, now) =>
				/events|nodes/.test(key) && now === stage && writes++ === write && board.powerCut(3000);
			toggle(node, 1);
			world.run(5 * MINUTE);
			assert.deepEqual(
				[board.starts, events().map(({ value }) => value)],
				[2, [1]],
				`${side} ${write} ${stage}`,
			);
		}
	}
});

test("events wait at the node while the receiver is off, and at both while the broker is", () => {
	const { world, add, broker, receiver, events } = homeWithReceiver();
	const node = add("letterbox", letterboxSettings());
	world.run(3 * MINUTE);
	receiver.board.powerCut(10 * MINUTE);
	toggle(node, 10);
	node.board.powerCut(MINUTE);
	broker.setUp(false);
	world.run(20 * MINUTE);
	toggle(node, 40);
	broker.setUp(true);
	world.run(40 * MINUTE);
	assert.deepEqual(
		events().map(({ value }) => value),
		Array.from({ length: 50 }, (_, at) => 1 - (at % 2)),
	);
});

test("recorded frames change nothing when they are played again, even after a power cut", () => {
	const { world, add, receiver, events, node } = homeWithReceiver();
	const letterbox = add("letterbox", { ...letterboxSettings(), "power.sleep": false });
	world.run(MINUTE);
	toggle(letterbox, 2);
	const recorded = letterbox.sent().slice(0, -1);
	const answers = receiver.sent().slice();
	const play = ({ start, end, ...signal }, bytes = signal.bytes) => {
		const { now } = world.time;
		world.air.transmit("recorder", { ...signal, bytes, start: now, end: now + end - start });
		world.run(end - start + 300);
	};
	receiver.reboot();
	world.run(MINUTE);
	for (const signal of recorded) play(signal);
	play(
		recorded[0],
		recorded[0].bytes.map((byte, at) => (at === 9 ? byte ^ 1 : byte)),
	);
	const { replayed, forged, stored } = receiver.status().receiver;
	assert.deepEqual([replayed > 1, forged, stored], [true, 1, 0]);
	assert.deepEqual([events().length, node("b001").readings[0].text], [2, "Closed"]);

	receiver.board.powerCut(10 * MINUTE);
	letterbox.reboot();
	bounce(letterbox, 13, 1);
	for (let round = 0; round < 20; round++) for (const answer of answers) play(answer);
	assert.equal(letterbox.status().direct.waiting, 1);
});

test("the output and the interval go back with an answer, and the output is safe without contact", () => {
	const { world, add, broker, receiver, entities, state, node } = homeWithReceiver();
	const settings = {
		...gardenSettings(),
		"power.sleep": true,
		"output.activeLow": true,
		"output.safeAfter": 10,
	};
	const { board } = add("garden", settings);
	world.run(3 * MINUTE);
	assert.deepEqual([board.asleep, board.output, state("b002").output], [true, 1, "OFF"]);
	const { "switch/signalbox_node_b002/output": output } = entities();
	broker.publish(output.command_topic, "ON");
	assert.equal(receiver.request("PATCH", "/api/nodes?id=b002", { interval: 120 }).status, 204);
	receiver.reboot();
	world.run(1.2 * MINUTE);
	assert.deepEqual([board.output, state("b002").output, state("b002").interval], [0, "ON", 120]);
	assert.deepEqual(node("b002").waiting, {});
	const end = world.time.now + 30 * MINUTE;
	world.runUntil(() => board.output !== 0 || world.time.now > end, 40 * MINUTE);
	assert.equal(board.output, 0);

	const lost = world.time.now;
	receiver.board.powerCut(30 * MINUTE);
	world.runUntil(() => board.output === 1, 11 * MINUTE);
	assert.ok(world.time.now - lost > 7.5 * MINUTE && world.time.now - lost <= 10 * MINUTE);
	world.run(40 * MINUTE);
	assert.deepEqual([board.output, state("b002").output], [1, "OFF"]);
});

test("a wrong command is refused with its cause", () => {
	const { world, add, receiver } = homeWithReceiver();
	add("letterbox", letterboxSettings());
	world.run(20_000);
	const change = (changes, id = "b001") =>
		receiver.request("PATCH", `/api/nodes?id=${id}`, changes).json.error;
	assert.match(change({ output: true }), /has no output/);
	assert.match(change({ interval: 5 }), /from 20 to 86400/);
	assert.match(change({ name: "x".repeat(25) }), /24 bytes/);
	assert.match(change({}, "b009"), /not paired/);
});

test("a receiver serves 32 nodes, meters among them", () => {
	const lines = Array.from({ length: 31 }, (_, at) => nodeLine(at, `Node with a long name ${at}`));
	const meter = `a001 ${"1".repeat(32)} House`;
	const settings = {
		role: "meter-receiver",
		"receiver.sensors": lines.join("\n"),
		"meter.senders": meter,
	};
	const { world, add, receiver, nodes, broker, entities } = homeWithReceiver({ settings });
	add("house", senderSettings(0));
	for (const at of lines.keys())
		add(`n${at}`, { ...nodeSettings(at), "sensor.kind": "sht4x", "power.sleep": true });
	world.run(25 * MINUTE);
	assert.equal(nodes().filter(({ readings }) => readings?.length === 2).length, 31);
	assert.equal(Object.keys(entities("signalbox_node_")).length, 31 * 5);
	assert.ok(broker.messages.some(({ topic }) => topic === "smartmeter/a001/state"));
	const { json } = receiver.request("POST", "/api/meters/senders", {
		id: "a002",
		key: "2".repeat(32),
	});
	assert.match(json.errors[0].message, /32 nodes together/);
});

test("a value crosses the link with every one of its decimals", () => {
	const [temperature, count] = [(1 << 5) | 4, (2 << 5) | 13];
	assert.deepEqual(encodeValue(temperature, 21.5), [0xcd, 0x21]);
	for (const [code, value, arrives = value] of [
		[temperature, 0],
		[temperature, -0.01],
		[temperature, -40.25],
		[temperature, null],
		[count, 123_456_789.123],
		[count, 1e15, null],
	]) {
		const bytes = Uint8Array.from(encodeValue(code, value));
		assert.deepEqual(decodeValue(code, bytes, 0), { value: arrives, end: bytes.length });
		assert.equal(decodeValue(code, bytes.subarray(0, -1), 0), undefined);
	}
	assert.equal(decodeValue(count, Uint8Array.of(...new Array(7).fill(0x80), 1), 0), undefined);
});
