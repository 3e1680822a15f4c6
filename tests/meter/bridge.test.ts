import assert from "node:assert/strict";
import { test } from "node:test";
import { withParity } from "../../simulator/accessories/household";
import { meterKey } from "../../simulator/scenarios";
import { roughDay } from "../experiments/meter";
import { dutyCycleUse, HOUR } from "../helpers/lorawan";
import { meterBridge } from "../helpers/meters";
import { factoryBoard, modulesOn, provisionedBoard } from "../helpers/rig";
import { shows } from "../helpers/screen";

test("a reading reaches the page, the display, the CSV and the broker in the reference's formats", () => {
	const { world, broker, senders, receiver, rows, published } = meterBridge(1, {
		settings: { "display.on": true },
	});
	world.run(200_000);
	const [state] = receiver.request("GET", "/api/meters").json;
	assert.deepEqual(Object.keys(state), [
		"id",
		"ts",
		"e_kwh",
		"p_w",
		"p1_w",
		"p2_w",
		"p3_w",
		"bat_v",
		"bat_pct",
	]);
	assert.deepEqual(
		[published().at(-1), state.p_w, state.bat_pct],
		[state, state.p1_w + state.p2_w + state.p3_w, 80],
	);
	assert.equal(
		Object.keys(rows()[0]).join(),
		"ts_utc,p_w,p1_w,p2_w,p3_w,e_kwh,bat_v,bat_pct,rssi,snr,err_m,err_d,err_tx,err_last,e_out_kwh,gas_m3,water_m3,time_local",
	);
	assert.ok(
		shows(receiver.show("Meters"), `${state.p_w} W`) &&
			shows(senders[0].show("Meter"), "Link -91 dBm, 0 waiting"),
	);
	assert.equal(senders[0].status().time.source, "receiver");
	const { text, retain } = broker.messages.find(
		({ topic }) => topic === "homeassistant/sensor/signalbox_a001/e_kwh/config",
	);
	const { device_class, state_class, unit_of_measurement, state_topic } = JSON.parse(text);
	assert.deepEqual(
		[retain, device_class, state_class, unit_of_measurement, state_topic],
		[true, "energy", "total_increasing", "kWh", "smartmeter/a001/state"],
	);
});

test("four rough hours lose and double nothing", () => {
	const { batches, missing, doubled, unpublished, wrong, dutyCycleUse: use } = roughDay(4);
	assert.deepEqual(
		{ missing, doubled, unpublished, wrong },
		{ missing: 0, doubled: 0, unpublished: 0, wrong: 0 },
	);
	assert.ok(batches > 100 && use <= 1);
});

test("a cut at any write on either side stores each batch exactly once", () => {
	for (let cutAt = 0; cutAt < 40; cutAt++) {
		const { world, senders, receiver, rows } = meterBridge(1, { settings: { "meter.step": 1 } });
		const { board } = cutAt % 2 ? receiver : senders[0];
		let moments = 0;
		board.flash.onWrite = () => moments++ === cutAt >> 1 && board.powerCut();
		world.run(300_000);
		senders[0].board.serialSource.stopped = true;
		world.run(100_000);
		const stored = senders[0].board.flash.get("/signalbox/queue/0");
		let samples = 0;
		for (let at = 2; at < stored.length; at += 2 + stored.readUInt16LE(at))
			samples += stored[at + 15];
		assert.deepEqual([board.starts, rows().length], [2, samples], `cut ${cutAt}`);
	}
});

test("a gap, a meter reset and a value out of range are shown as they were", () => {
	const {
		world,
		senders: [{ board, status }],
		rows,
	} = meterBridge(1, { settings: { "meter.step": 1 } });
	board.serialSource.stopped = true;
	world.run(100_000);
	const feed = (seconds, energy, watts) => {
		for (let count = 0; count < seconds; count++) {
			board.feedSerial(withParity(`/A\r\n\r\n1.8.0(${energy}*kWh)\r\n16.7.0(${watts}*W)\r\n!\r\n`));
			world.run(1000);
		}
	};
	feed(10, "500.001", "-00200");
	feed(10, "500.001", "9000000");
	world.run(60_000);
	feed(10, "000.002", "000300");
	world.run(100_000);
	const all = rows();
	assert.deepEqual(
		[...new Set(all.map(({ e_kwh, p_w, p1_w }) => `${e_kwh} ${p_w} ${p1_w}`))],
		["500.001 -200 ", "500.001  ", "0.002 300 "],
	);
	assert.ok(
		all.some((row, at) => at > 0 && row.ts_utc - all[at - 1].ts_utc >= 60) &&
			status().sender.outOfRange > 0,
	);
});

test("at SF12 on a 1 % band the step grows, the page says so, and the duty cycle holds", () => {
	const settings = { "meter.frequency": 868_300_000, "meter.spreadingFactor": 12, "meter.step": 1 };
	const {
		world,
		senders: [sender],
		rows,
	} = meterBridge(1, { settings });
	world.run(4 * HOUR);
	const { linkStep, queued } = sender.status().sender;
	assert.ok(
		linkStep > 30 && queued <= 1 && dutyCycleUse(sender.sent()) <= 1 && rows().length > 200,
	);
});

test("strangers, other keys and replays are refused, until a sender is paired from the page", () => {
	const {
		world,
		senders: [sender],
		receiver,
		rows,
	} = meterBridge();
	world.run(400_000);
	const count = rows().length;
	sender.board.serialSource.stopped = true;
	sender.board.powerCut(100_000);
	receiver.reboot();
	for (const signal of sender.sent()) {
		world.run(3000);
		world.air.transmitBeside("receiver", {
			...signal,
			start: world.time.now,
			end: world.time.now + signal.end - signal.start,
		});
	}
	world.run(5000);
	assert.ok(rows().length === count && receiver.status().receiver.replayed > 0);

	const pair = (id, key) =>
		receiver.request("POST", "/api/meters/senders", { id, key, name: "A/+#" });
	pair("A001", meterKey(5));
	world.run(200_000);
	assert.match(receiver.status().diagnosis[0], /a001 is heard, with another key/);
	pair("a001", meterKey(0));
	world.run(400_000);
	assert.equal(sender.status().sender.failures, 0);
	const statuses = Array.from({ length: 32 }, (_, at) => pair(`b0${10 + at}`, meterKey(1)).status);
	assert.deepEqual(statuses.slice(-2), [204, 422]);
});

test("what the receiver cannot store is not acknowledged, and comes later", () => {
	const {
		world,
		senders: [sender],
		receiver,
		rows,
	} = meterBridge();
	world.run(100_000);
	receiver.board.flash.onWrite = (key) => {
		if (key.includes("history")) throw new Error("Input/output error");
	};
	world.run(HOUR);
	assert.ok(sender.status().sender.queued >= 11);
	receiver.board.flash.onWrite = undefined;
	world.run(HOUR);
	assert.ok(
		rows().every((row, at, all) => at === 0 || row.ts_utc - all[at - 1].ts_utc === 10) &&
			rows().length > 690,
	);
});

test("the chart keeps peaks, and no request names a file", () => {
	const { world, receiver, rows } = meterBridge();
	world.run(6 * HOUR);
	const points = receiver.request("GET", "/api/meters/history?id=a001&step=3600").json;
	assert.equal(
		Math.max(...points.map(({ max_w }) => max_w)),
		Math.max(...rows().map(({ p_w }) => p_w)),
	);
	for (const query of ["id=../queue/0", "id=a001&day=../..", "id=a001&from=x"]) {
		assert.equal(receiver.request("GET", `/api/meters/history.csv?${query}`).status, 422);
	}
});

test("the history drops its oldest, and a full queue refuses the newest", () => {
	const { History, BatchQueue, keyValue } = modulesOn(`
		export * from "signalbox/meter/history";
		export * from "signalbox/meter/queue";
		export { default as keyValue } from "embedded:storage/key-value";`);
	const batch = (mark) => new Uint8Array(150).fill(mark);
	const history = new History();
	history.add({ id: 7, rssi: 0, snr: 0, payload: batch(7) }, 99, 0);
	for (let sequence = 1; sequence <= 3000; sequence++)
		history.add({ id: 1, rssi: 0, snr: 0, payload: batch(1) }, sequence, 0);
	const reopened = new History();
	assert.deepEqual(
		[reopened.latest(7), reopened.marks.get(7).sequence, reopened.read(0).id],
		[undefined, 99, 1],
	);
	const queue = new BatchQueue(keyValue.open({ path: "test" }));
	let count = 0;
	while (queue.add(batch(++count)));
	assert.deepEqual([count > 400, queue.first[0]], [true, 1]);
});

test("the history makes room for whatever finds the flash full, down to its newest segment", () => {
	const { History, Folder } = modulesOn(`
		export * from "signalbox/meter/history";
		export * from "signalbox/system/files";`);
	const history = new History();
	const add = (id, sequence) =>
		history.add({ id, rssi: 0, snr: 0, payload: new Uint8Array(150) }, sequence, 0);
	add(7, 1);
	for (let sequence = 1; sequence <= 1700; sequence++) add(1, sequence);
	assert.equal(history.latest(7).id, 7);
	// As many files as 32 sensor nodes and two years of totals have.
	const write = (index) => new Folder(`folder${index % 6}`).write(`${index}`, 0, Uint8Array.of(1));
	for (let index = 0; index < 92; index++) write(index);
	assert.equal(history.latest(7), undefined);
	for (let sequence = 1701; sequence <= 2500; sequence++) add(1, sequence);
	assert.equal(new Folder("history").list().length, 4);
	assert.throws(() => {
		for (let index = 92; index < 128; index++) write(index);
	}, /No space left/);
	const reopened = new History();
	assert.deepEqual(
		[reopened.marks.get(7).sequence, reopened.marks.get(1).sequence, reopened.latest(1).id],
		[1, 2500, 1],
	);
});

test("a jumper chooses between sender and receiver", () => {
	for (const jumper of [true, false]) {
		const settings = {
			role: "meter",
			"lorawan.region": "EU868",
			"pins.jumper": 13,
			"pins.serial": 36,
			"meter.key": meterKey(0),
		};
		const { world, status } = factoryBoard({ settings, parts: { jumper } });
		world.run(1000);
		assert.ok(status()[jumper ? "receiver" : "sender"]);
	}
});

test("any role publishes its status and messages, takes display text and reconnects ever more slowly", () => {
	const { broker } = meterBridge(0);
	const { world, device, status, messages } = provisionedBoard({
		settings: { "mqtt.host": "broker.lan" },
	});
	const attempts = [];
	world.lan.serve(
		"broker.lan",
		1883,
		(caller) => attempts.push(world.time.now) && broker.service(caller),
	);
	device.queue.push({ hex: "4869" });
	world.run(70_000);
	const base = `signalbox/${status().name}`;
	const last = (topic) =>
		broker.messages.findLast((message) => message.topic === `${base}/${topic}`).text;
	assert.deepEqual(
		[
			last("availability"),
			JSON.parse(last("status")).lorawan.state,
			JSON.parse(last("message")).text,
		],
		["online", "joined", "Hi"],
	);
	broker.publish(`${base}/display/set`, "From MQTT");
	world.run(100);
	assert.equal(messages().at(-1).text, "From MQTT");
	broker.setUp(false);
	world.run(HOUR);
	assert.ok(attempts.length < 40 && attempts[3] - attempts[2] < attempts[5] - attempts[4]);
	broker.setUp(true);
	world.run(160_000);
	assert.equal(status().network.mqtt, true);
});
