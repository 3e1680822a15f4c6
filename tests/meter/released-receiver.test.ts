import assert from "node:assert/strict";
import { test } from "node:test";
import { durationMs } from "../../simulator/chips/lora-signal";
import { meterKey } from "../../simulator/scenarios";
import { feedTelegrams } from "../helpers/meter-feed";
import { meterBridge } from "../helpers/meters";
import { modulesOn } from "../helpers/rig";

const { Key, decodeBatch, decodeFrame, encodeAck, encodeFrame, tagOf } = modulesOn(`
	export * from "signalbox/meter/batch";
	export * from "signalbox/meter/frames";
	export * from "signalbox/system/aes";`);

/**
 * Answers as a receiver of 0a730e8 does: it takes only schema 1, answers any other type of frame as
 * a hello, and its answer always has nine bytes.
 */
function releasedReceiver(world) {
	const key = new Key(Uint8Array.from(Buffer.from(meterKey(0), "hex")));
	const peer = { isOn: true, batches: [], types: [] };
	let mark = { sequence: 0, tag: 0 };
	const former = world.air.onTransmission;
	world.air.onTransmission = (transmission) => {
		former(transmission);
		const { from, signal } = transmission;
		if (from !== "House" || !peer.isOn) return;
		const frame = decodeFrame(key, Uint8Array.from(signal.bytes));
		peer.types.push(frame.type);
		if (frame.type === 3 && frame.sequence > mark.sequence) {
			if (frame.payload[2] !== 1) return;
			peer.batches.push(decodeBatch(frame.payload));
			mark = { sequence: frame.sequence, tag: tagOf(key, frame.payload) };
		}
		world.time.at(signal.end + 50, () => {
			const payload = encodeAck(world.lan.unixTime, mark.tag);
			const bytes = [...encodeFrame(key, { ...frame, type: 4, sequence: mark.sequence, payload })];
			const start = world.time.now;
			const end = start + durationMs(signal, bytes.length);
			world.air.transmit("released", { ...signal, bytes, start, end });
		});
	};
	return peer;
}

const timesOf = (batches) =>
	batches.flatMap(({ time, step, energy }) =>
		Array.from(energy, (_, at) => time - step * (energy.length - 1 - at)),
	);
const isUnbroken = (times) => times.every((time, at) => at === 0 || time - times[at - 1] === 10);
const solar = (at) => [100, 70 + at / 1000, -3600];

test("a receiver of the first release gets every sample, and an updated one the rest", () => {
	const { world, senders, receiver, published, live } = meterBridge();
	receiver.board.powerCut(1_000_000);
	const peer = releasedReceiver(world);
	feedTelegrams(world, senders[0].board, 1000, solar);
	assert.ok(peer.batches.length === 4 && !peer.types.includes(5));
	assert.deepEqual([peer.batches[3].power[0][0], senders[0].status().sender.queued], [-3600, 0]);
	peer.isOn = false;
	feedTelegrams(world, senders[0].board, 1500, (at) => solar(1000 + at));
	assert.ok(published().at(-1).e_out_kwh > 72 && live().length > 20);
	assert.ok(isUnbroken([...timesOf(peer.batches), ...published().map(({ ts }) => ts)]));
});

test("a sender goes back to schema 1, with its queue, when such a receiver takes over", () => {
	const { world, senders, receiver, published } = meterBridge();
	feedTelegrams(world, senders[0].board, 100, solar);
	receiver.board.powerCut(1e9);
	feedTelegrams(world, senders[0].board, 600, (at) => solar(100 + at));
	const peer = releasedReceiver(world);
	feedTelegrams(world, senders[0].board, 700, (at) => solar(700 + at));
	assert.ok(peer.batches.length === 4 && peer.types.filter((type) => type === 5).length <= 1);
	assert.ok(isUnbroken([...published().map(({ ts }) => ts), ...timesOf(peer.batches)]));
});

/** As 0a730e8 wrote them: one batch in the history, and a second that waits in the queue. */
const STORED = {
	history:
		"530101000030000101a001000000523f4877a5ff28b3dd010101a00100939e68690a02770f00000000bfea47000055000e2c000e230013",
	queue:
		"53012200b3dd010101a00100939e68690a02770f00000000bfea47000055000e2c000e2300139200b3dd010101a00200bf9f68690a1e770f00000000c0ea470000010001000100010001000001000100010001000100010000010001005e000d06090e0401000b060107020001001400000309020a00070c090b040a2d0004000d14070904050a0308050a0f12130202010408010504060b0001081b00060801000b031600150805001209020605080209030c0b02000c111007",
};

test("the first release's history and queue are read whole, and go on in schema 2", () => {
	const { world, senders, receiver, rows } = meterBridge();
	const [{ board }] = senders;
	board.serialSource.stopped = true;
	for (const each of [board, receiver.board]) each.powerCut(400_000);
	receiver.board.flash.set("/signalbox/history/0", Buffer.from(STORED.history, "hex"));
	board.flash.set("/signalbox/queue/0", Buffer.from(STORED.queue, "hex"));
	board.flash.set("signalbox/meter.sent", Buffer.from('{"version":1,"data":{"position":38}}'));
	world.run(500_000);
	feedTelegrams(world, board, 30, () => [4714, 9, 50]);
	assert.deepEqual(
		[0, 1, 2, 32]
			.map((at) => rows()[at])
			.map(({ p_w, e_kwh, e_out_kwh }) => [p_w, e_kwh, e_out_kwh]),
		[
			["164", "4713.151", ""],
			["168", "4713.151", ""],
			["166", "4713.152", ""],
			["50", "4714.000", "9.000"],
		],
	);
});
