import assert from "node:assert/strict";
import { test } from "node:test";
import { powerAge } from "../experiments/meter";
import { HOUR } from "../helpers/lorawan";
import { meterBridge } from "../helpers/meters";

const isRising = (states) => states.every(({ ts }, at) => at === 0 || ts > states[at - 1].ts);

test("at the defaults the power is within 30 s, in 2 % of the air", () => {
	const { live, shareOfAir } = powerAge(0.5, 0);
	assert.ok(live.mean < 12 && live.within30 > 0.99, JSON.stringify(live));
	assert.ok(shareOfAir > 0.015 && shareOfAir <= 0.02, `${shareOfAir}`);
});

test("catching up after an outage puts no old power on the live topic, and holds none back", () => {
	const { world, receiver, live, published } = meterBridge();
	world.run(60_000);
	receiver.board.powerCut(HOUR);
	world.run(HOUR);
	const [before, back] = [live().length, world.lan.unixTime / 1000];
	world.run(40_000);
	assert.ok(live().length > before);
	world.run(600_000);
	assert.ok(isRising(live()) && live()[before].ts >= back);
	assert.ok(published().length > 390 && isRising(published()));
});

test("a live frame that is played again is not published, even after a restart", () => {
	const { world, senders, receiver, live } = meterBridge();
	world.run(100_000);
	const signal = senders[0].sent().findLast(({ bytes }) => bytes[4] === 5);
	const replay = () => {
		const start = world.time.now;
		world.air.transmitBeside("receiver", {
			...signal,
			start,
			end: start + signal.end - signal.start,
		});
		world.run(60_000);
	};
	senders[0].board.powerCut(1e9);
	const count = live().length;
	replay();
	receiver.reboot();
	world.run(30_000);
	replay();
	assert.ok(count >= 5 && live().length === count);
});

test("Home Assistant gets the power again when it starts", () => {
	const { world, broker, senders, live } = meterBridge();
	world.run(100_000);
	senders[0].board.powerCut(1e9);
	const before = live();
	broker.publish("homeassistant/status", "online");
	world.run(5000);
	assert.deepEqual(live(), [...before, before.at(-1)]);
});

test("a link with no airtime to spare sends no live frames, and each batch gives the power", () => {
	const settings = { "meter.frequency": 868_300_000, "meter.spreadingFactor": 12 };
	const { world, senders, live, published } = meterBridge(1, { settings });
	world.run(HOUR);
	assert.ok(senders[0].sent().every(({ bytes }) => bytes[4] !== 5));
	assert.deepEqual(
		[live().at(-1).p_w, senders[0].status().sender.liveStep],
		[published().at(-1).p_w, null],
	);
});
