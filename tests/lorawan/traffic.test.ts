import assert from "node:assert/strict";
import { test } from "node:test";
import { busiestHour, HOUR } from "../helpers/lorawan";
import { provisionedBoard } from "../helpers/rig";

const text = (words) => ({ port: 1, hex: Buffer.from(words).toString("hex") });

function messagesOf({ request }) {
	return request("GET", "/api/messages").json.map((message) => message.text);
}

for (const region of ["EU868", "US915"]) {
	for (const window of [1, 2]) {
		test(`${region}: the join and a downlink arrive in RX${window}`, () => {
			const rig = provisionedBoard({ region });
			rig.device.policy.window = window;
			rig.device.queue.push(text("Hello"));
			rig.world.run(20_000);
			assert.deepEqual(messagesOf(rig), ["Hello"]);
		});
	}
}

test("the windows follow the Join-Accept's delay, offset and RX2 rate", () => {
	for (const [window, delay, sf] of [
		[1, 5000, 8],
		[2, 6000, 9],
	]) {
		const rig = provisionedBoard();
		Object.assign(rig.device.policy, { window, rxDelay: 5, rx1Offset: 1, rx2DataRate: 3 });
		rig.device.queue.push(text("Late"));
		rig.world.run(30_000);
		const [uplink, downlink] = rig.world.air.recent.slice(2).map(({ signal }) => signal);
		assert.deepEqual([Math.round(downlink.start - uplink.end), downlink.sf], [delay, sf]);
		assert.deepEqual(messagesOf(rig), ["Late"]);
	}
});

test("a confirmed downlink is acknowledged once", () => {
	const { world, device } = provisionedBoard();
	device.queue.push({ ...text("Sure?"), confirmed: true });
	world.runUntil(() => device.uplinks.length === 3);
	assert.deepEqual(
		device.uplinks.map(({ ack }) => ack),
		[false, true, false],
	);
});

test("a downlink that is not text is shown as hex", () => {
	const rig = provisionedBoard();
	rig.device.queue.push({ port: 1, hex: "ff00c3" });
	rig.world.run(20_000);
	assert.deepEqual(messagesOf(rig), ["ff00c3"]);
});

test("the session survives power cuts, and no counter comes twice", () => {
	const { world, device, sent, reboot } = provisionedBoard();
	for (let round = 1; round <= 5; round++) {
		world.runUntil(() => device.uplinks.length >= 3 * round);
		reboot();
	}
	assert.deepEqual(device.refusals, []);
	assert.equal(sent().filter(({ bytes }) => bytes[0] === 0).length, 1);
});

test("at SF12 no sliding hour holds more than 36 s on a 1 % band", () => {
	const { world, device, sent } = provisionedBoard({ settings: { "lorawan.interval": 20 } });
	device.policy.cfList = false;
	world.air.setLink("sensor", "gateway", { pathLoss: 150 });
	world.run(5 * HOUR);
	const busiest = busiestHour(sent());
	assert.equal(device.uplinks.at(-1).sf, 12);
	assert.ok(busiest > 30_000 && busiest <= 36_000, `${busiest} ms`);
});
