import assert from "node:assert/strict";
import { test } from "node:test";
import { damage } from "../helpers/damage";
import { line, meshOf } from "../helpers/mesh";
import { NEEDS_REFERENCE, reference } from "../helpers/reference";
import { modulesOn } from "../helpers/rig";
import { clientFrame, openWebSocket } from "../helpers/websocket";

const codec = modulesOn(
	`export * from "signalbox/mesh/frames"; export * from "signalbox/mesh/routing-table";`,
);
const number = (hex) => Number(`0x${hex}`);
const hexOf = ({ bytes }) => Buffer.from(bytes).toString("hex");

test("every reference frame is decoded and produced", NEEDS_REFERENCE, () => {
	for (const { hex, fields } of reference("ll2-frames.json").frames) {
		const { routes, datagram, totalLength: _, ...header } = fields;
		const content = routes
			? routes.map((route) => ({ ...route, destination: number(route.destination) }))
			: {
					destination: number(datagram.destination),
					type: datagram.type,
					message: Uint8Array.fromHex(datagram.messageHex),
				};
		const addresses = Object.fromEntries(
			["sender", "receiver", "source"].map((name) => [name, number(header[name])]),
		);
		const frame = {
			...header,
			...addresses,
			body: routes ? codec.encodeRoutes(content) : codec.encodeDatagram(content),
		};
		assert.equal(codec.encodeFrame(frame).toHex(), hex);
		assert.deepEqual(codec.decodeFrame(Uint8Array.fromHex(hex)), frame);
		assert.deepEqual(
			routes ? codec.decodeRoutes(frame.body) : codec.decodeDatagram(frame.body),
			content,
		);
	}
});

test(
	"in the place of stock node B, a board learns the same routes and relays the same frames",
	NEEDS_REFERENCE,
	() => {
		const { frames } = reference("ll2-frames.json");
		const {
			world,
			nodes: [node],
		} = meshOf([]);
		const asOurs = (hex) => hex.replaceAll("b1b2b3b4", node.address);
		for (const { hex } of frames.filter(({ transmitter }) => transmitter !== "B")) {
			node.hear(Buffer.from(asOurs(hex), "hex"));
			world.run(1200);
		}
		assert.deepEqual(
			node.routes().map(({ address, distance, signalbox }) => [address, distance, signalbox]),
			[
				["a1a2a3a4", 1, false],
				["c1c2c3c4", 1, false],
			],
		);
		// The sequence number is our own, and the metric follows from what we have heard.
		const essence = (hex) => hex.slice(0, 20) + hex.slice(22, 32) + hex.slice(34);
		const relayed = frames
			.filter(({ fields }) => fields.hopCount === 1)
			.map(({ hex }) => essence(asOurs(hex)));
		assert.deepEqual(
			node
				.sent()
				.filter(({ bytes }) => bytes[6] !== 0xaf)
				.map(hexOf)
				.map(essence),
			relayed,
		);
		assert.deepEqual(node.heard().slice(0, 5), [
			"~ alice joined the channel",
			"héllo",
			"hi B",
			"one",
			"two",
		]);
		world.run(20_000);
		assert.match(node.sent().map(hexOf).join(), /afffffff.*a1a2a3a401..c1c2c3c401/);
	},
);

test("truncated, oversized and random frames are counted and dropped, and tables stay bounded", () => {
	const { world, nodes } = meshOf(line(2));
	const random = world.random.fork("frames");
	nodes[1].say("a sample");
	world.run(60_000);
	const samples = nodes[1].sent().map(({ bytes }) => Buffer.from(bytes));
	nodes[1].board.powerCut(1e9);
	const [node] = nodes;
	node.patch({ mesh: { interval: 0 } });
	for (const bytes of [
		samples[0].subarray(0, 10),
		Buffer.concat([samples[0], Buffer.alloc(9)]),
		random.bytes(60),
	])
		node.hear(bytes);
	assert.equal(node.status().mesh.malformed, 3);
	for (let round = 0; round < 5000; round++) {
		const sample = samples[round % samples.length];
		node.hear(
			round % 2
				? damage(sample, random)
				: sample.map((byte) => (random.below(12) ? byte : random.below(256))),
		);
	}
	const { routes, neighbours } = node.status().mesh;
	assert.ok(routes <= 64 && neighbours <= 16 && node.messages().length <= 50);
	assert.deepEqual([node.status().faults, node.board.starts], [[], 1]);
});

test("disaster.radio's WebSocket gets the history, an acknowledgement and what others say", () => {
	const { world, nodes } = meshOf(line(2));
	nodes[1].say("earlier");
	world.run(20_000);
	const socket = openWebSocket(nodes[0], "/ws");
	const texts = () => socket.take().map(({ payload }) => String(payload.subarray(2)));
	assert.deepEqual(texts(), ["c|~ Welcome to Signalbox", "c|<n1> earlier"]);
	socket.send(clientFrame("\u0007\u0000c|<ann> hello"));
	world.run(5000);
	assert.deepEqual(
		socket.take().map(({ payload }) => String(payload)),
		["\u0007\u0000!"],
	);
	assert.deepEqual(
		nodes[1].messages().map(({ from, text }) => `${from}: ${text}`),
		["n1: earlier", "ann: hello"],
	);
	nodes[1].say("later");
	socket.send(clientFrame(`00c|${"x".repeat(300)}`));
	world.run(5000);
	assert.match(texts().join(), /not sent: it has 304 bytes.*c\|<n1> later/);
});

test("a frame without a CRC is taken, unless the owner refuses those", () => {
	const beacon = Buffer.from("0111a1a2a3a4afffffff00a1a2a3a40000", "hex");
	for (const requireCrc of [false, true]) {
		const [node] = meshOf([], {
			settings: { "mesh.requireCrc": requireCrc, "mesh.interval": 0 },
		}).nodes;
		node.hear(beacon, { crc: false });
		const { neighbours, malformed } = node.status().mesh;
		assert.deepEqual([neighbours, malformed], requireCrc ? [0, 1] : [1, 0]);
	}
});
