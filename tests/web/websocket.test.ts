import assert from "node:assert/strict";
import { test } from "node:test";
import { damage } from "../helpers/damage";
import { factoryBoard } from "../helpers/rig";
import { clientFrame, openWebSocket } from "../helpers/websocket";

test("a client that stops reading is sent no more, and then skips to the latest", () => {
	const rig = factoryBoard();
	const socket = openWebSocket(rig, "/api/live");
	rig.patch({ display: { message: "A line that is much too wide for the panel, and so scrolls" } });
	socket.take();
	socket.reading = false;
	rig.world.run(25_000);
	assert.ok(socket.received.length <= 8192);
	socket.take();
	socket.reading = true;
	socket.resume();
	rig.world.run(250);
	assert.ok(JSON.parse(socket.take()[0].payload).uptime >= 25_000);
	socket.reading = false;
	rig.world.run(70_000);
	assert.ok(socket.closed);
});

test("pings are answered, and each broken rule has its close code", () => {
	const rig = factoryBoard();
	const cases = [
		[clientFrame("hi", 0x89), 10, "6869"],
		[Buffer.of(0x82, 0), 8, "03ea"],
		[clientFrame("", 0x80), 8, "03ea"],
		[clientFrame([0xff], 0x81), 8, "03ef"],
		[clientFrame(Buffer.alloc(600)).subarray(0, 8), 8, "03f1"],
	];
	for (const [frame, opcode, hex] of cases) {
		const socket = openWebSocket(rig, "/api/live");
		for (const byte of frame) {
			socket.send([byte]);
			rig.world.run(1);
		}
		assert.equal(
			socket
				.take()
				.find((answer) => answer.opcode === opcode)
				.payload.toString("hex"),
			hex,
		);
		socket.end();
	}
});

test("the fifth WebSocket, and one without the password or from another site, are refused", () => {
	const rig = factoryBoard();
	const open = (headers) => openWebSocket(rig, "/api/live", headers).status;
	assert.deepEqual(
		[{ Authorization: undefined }, { Origin: "http://example.com" }].map(open),
		[401, 403],
	);
	assert.deepEqual([{}, {}, {}, {}, {}].map(open), [101, 101, 101, 101, 503]);
});

test("damaged frames do no harm", () => {
	const rig = factoryBoard({ settings: { role: "mesh", "lorawan.region": "EU868" } });
	const random = rig.world.random.fork("frames");
	const frames = [
		clientFrame("00c|one", 0x02),
		clientFrame("", 0x89),
		clientFrame("x".repeat(130), 0x80),
	];
	rig.world.run(1000);
	let refused = 0;
	for (let round = 0; round < 1000; round++) {
		const socket = openWebSocket(rig, "/ws");
		socket.send(damage(Buffer.concat(frames), random, 1 + random.below(20)));
		rig.world.run(20);
		refused += Number(socket.closed);
		socket.end();
	}
	rig.world.run(1000);
	assert.ok(refused > 100 && refused < 1000);
	assert.deepEqual([rig.board.machine.tcp.openSockets, rig.board.starts], [0, 1]);
});
