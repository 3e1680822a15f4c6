import assert from "node:assert/strict";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { buildAccept } from "../../simulator/network/frames";
import { loraPacket } from "../../simulator/network/lora-packet";
import { eventually, liveSimulation } from "../helpers/live";

test("as a Semtech UDP gateway, the simulator lets a board join a server on loopback", async (t) => {
	const server = createSocket("udp4").bind(0, "127.0.0.1");
	await once(server, "listening");
	t.after(() => server.close());
	const [received, acks, notices, statistics] = [[], [], [], []];
	const gateway = { host: "127.0.0.1", port: server.address().port, eui: "0102030405060708" };
	const { world } = await liveSimulation(t, {
		scenario: "lorawan",
		gateway,
		onNotice: (text) => notices.push(text),
	});
	server.on("message", (message, { port, address }) => {
		const answer = (kind, body = "") =>
			server.send(
				Buffer.concat([message.subarray(0, 3), Buffer.of(kind), Buffer.from(body)]),
				port,
				address,
			);
		assert.equal(message.toString("hex", 4, 12), gateway.eui);
		if (message[3] === 2) return answer(4);
		const { rxpk: [heard] = [], txpk_ack, stat } = JSON.parse(message.subarray(12));
		if (stat) return statistics.push(stat);
		if (txpk_ack) return acks.push(txpk_ack.error);
		const packet = loraPacket.fromWire(Buffer.from(heard.data, "base64"));
		received.push({ ...heard, type: packet.getMType() });
		if (!packet.isJoinRequestMessage()) return;
		const { wire } = buildAccept(packet, world.network.devices[0], {
			joinNonce: 1,
			devAddr: 1,
			dlSettings: 0,
			rxDelay: 1,
		});
		const txpk = { freq: heard.freq, datr: heard.datr, data: wire.toString("base64") };
		answer(3, "{not JSON");
		for (const delay of [-1e6, 5e6])
			answer(3, JSON.stringify({ txpk: { ...txpk, tmst: (heard.tmst + delay) >>> 0 } }));
	});
	await eventually(() => received.length >= 2);
	assert.deepEqual(
		received.map(({ type, datr }) => [type, datr]),
		[
			["Join Request", "SF7BW125"],
			["Unconfirmed Data Up", "SF7BW125"],
		],
	);
	assert.deepEqual(acks, ["TOO_LATE", "NONE"]);
	assert.match(statistics[0].time, /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d GMT$/);
	assert.match(notices.join(), /a downlink cannot be read/);
});

test("with a data folder, board and network go on where they stopped", async (t) => {
	const data = mkdtempSync(join(tmpdir(), "signalbox-"));
	t.after(() => rmSync(data, { recursive: true }));
	for (const fCnt of [0, 64]) {
		const { world, close } = await liveSimulation(t, { scenario: "lorawan", data, speed: 50 });
		const [device] = world.network.devices;
		await eventually(() => device.uplinks.some((uplink) => uplink.fCnt === fCnt));
		assert.deepEqual([device.joinNonce, device.refusals], [1, []]);
		close();
	}
});
