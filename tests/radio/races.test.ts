import assert from "node:assert/strict";
import { test } from "node:test";
import { CHIPS } from "../helpers/lorawan";
import { radioPair } from "../helpers/radios";

/** On the chip, time passes within a turn. Here the packet ends at the nth byte on the bus after its time. */
function receiveEndingAt(model, nth) {
	const { world, a, b } = radioPair({ spreadingFactor: 9 }, [model, model]);
	const { loop } = b.board.machine;
	let reception;
	b.radio.receiveOnce(40, (outcome) => {
		reception = outcome;
	});
	world.run(5);
	a.radio.send(Uint8Array.of(1, 2, 3), () => {});
	world.runUntil(() => world.air.recent.length > 0);
	const { end } = world.air.recent[0].signal;
	const [schedule, exchange] = [loop.at.bind(loop), b.chip.exchange.bind(b.chip)];
	let endPacket;
	let left = nth;
	loop.at = (when, action) => {
		if (when !== end) return schedule(when, action);
		endPacket = action;
		return () => {};
	};
	b.chip.exchange = (byte) => {
		if (loop.now >= end && left-- === 0) endPacket();
		return exchange(byte);
	};
	world.runUntil(() => reception, 2000);
	assert.ok(left < 0, "the packet never ended");
	return reception.outcome;
}

for (const model of CHIPS) {
	test(`${model}: a packet that ends while the driver looks at the chip is not lost`, () => {
		for (let nth = 0; nth < 50; nth++)
			assert.equal(receiveEndingAt(model, nth), "packet", `byte ${nth}`);
	});
}
