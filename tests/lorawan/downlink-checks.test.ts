import assert from "node:assert/strict";
import { test } from "node:test";
import { buildDownlink } from "../../simulator/network/frames";
import { loraPacket } from "../../simulator/network/lora-packet";
import { decodeUplink } from "../helpers/formatter";
import { joinedStack } from "../helpers/lorawan";
import { provisionedBoard } from "../helpers/rig";

/** Whether a downlink with a payload of this length reaches the application. */
function delivers({ peer, events, uplink }, length, mac = "") {
	const before = events.downlinks.length;
	peer.queue.push({ port: 1, hex: "00".repeat(length), mac });
	uplink();
	return events.downlinks.length > before;
}

test("a downlink that is longer than its data rate allows is dropped", () => {
	const cases = [
		["EU868", 0, 1, 51],
		["EU868", 3, 1, 115],
		["EU868", 5, 2, 51],
		["US915", 3, 2, 53],
		["CN470", 5, 2, 51],
	];
	for (const [region, dataRate, window, longest] of cases) {
		const rig = joinedStack({ region, options: { dataRate } });
		rig.peer.policy.window = window;
		assert.deepEqual(
			[delivers(rig, longest + 1), delivers(rig, longest, "06"), delivers(rig, longest)],
			[false, false, true],
			`${region} DR${dataRate} RX${window}`,
		);
	}
	assert.ok(delivers(joinedStack({ options: { dataRate: 4 } }), 242));
});

test("a dwell time that the network has set shortens its downlinks", () => {
	const rig = joinedStack({ region: "AS923-1", options: { dataRate: 2 } });
	assert.ok(delivers(rig, 12));
	rig.ask("09 35");
	assert.deepEqual([delivers(rig, 12), delivers(rig, 11)], [false, true]);
});

test("the reserved bits of a downlink's header are ignored, and another major version is not", () => {
	const { world, peer, events, uplink } = joinedStack({ options: { classC: true } });
	uplink();
	for (const header of [0x61, 0x7c]) {
		const wire = buildDownlink(peer.session, { port: header, hex: "aa" });
		wire[0] = header;
		const packet = loraPacket.fromWire(wire);
		loraPacket.recalculateMIC(packet, Buffer.from(peer.session.nwkSKey, "hex"));
		const slot = { start: world.time.now + 100, frequency: 869_525_000, sf: 12, bandwidth: 125e3 };
		world.gateway.send(slot, packet.getPHYPayload());
		world.run(3000);
	}
	assert.deepEqual(events.downlinks, ["124:aa"]);
});

test("an RX2 data rate of 15 keeps the present one, in a Join-Accept and in a command", () => {
	const rig = joinedStack({ policy: { rx2DataRate: 15 } });
	rig.peer.policy.window = 2;
	rig.peer.session.windows.rx2DataRate = 0;
	assert.ok(delivers(rig, 1));
	assert.equal(rig.ask("05 0f d2ad84").mac, "0507");
	rig.peer.session.windows.rx2DataRate = 0;
	assert.ok(delivers(rig, 1));
});

test("in US915, RX2 can move only to a downlink channel", () => {
	const rig = joinedStack({ region: "US915" });
	// 923.5 MHz lies between two of them, and 923.9 MHz is the second.
	assert.deepEqual([rig.ask("05 08 38ea8c").mac, rig.ask("05 08 d8f98c").mac], ["0506", "0507"]);
});

test("as LoRaWAN 1.0.2 in AS923, RX1 is no slower than the dwell time allows", () => {
	const settings = { "lorawan.version": "1.0.2", "lorawan.dataRate": "2" };
	const { world, device, messages } = provisionedBoard({ region: "AS923-1", settings });
	device.policy.rx1Offset = 2;
	world.runUntil(() => device.uplinks.length > 0);
	device.session.windows.downlinkDwell = true;
	device.queue.push({ hex: Buffer.from("Longer than the dwell time allows").toString("hex") });
	world.runUntil(() => device.queue.length === 0);
	world.run(5000);
	assert.equal(messages().length, 1);
});

test("as LoRaWAN 1.0.2, AU915 has no dwell time, so its slowest rate can be used", () => {
	for (const [version, sf] of [
		["1.0.2", 12],
		["1.0.4", 10],
	]) {
		const settings = { "lorawan.version": version, "lorawan.dataRate": "0" };
		const { world, device } = provisionedBoard({ region: "AU915", settings });
		world.runUntil(() => device.uplinks.length > 0);
		assert.equal(device.uplinks[0].sf, sf);
	}
});

test("answers that leave no room for a report go in a frame of their own", () => {
	const { world, device } = provisionedBoard({
		region: "US915",
		model: "t-beam",
		settings: { role: "tracker" },
	});
	world.runUntil(() => device.uplinks.length > 0);
	device.queue.push({ mac: "06" });
	world.runUntil(() => device.uplinks.length === 4);
	const [answer, report] = device.uplinks.slice(2);
	assert.deepEqual([answer.mac.slice(0, 2), answer.hex, report.mac], ["06", "", ""]);
	assert.equal(decodeUplink(report).altitude, 12);
});
