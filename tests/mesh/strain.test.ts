import assert from "node:assert/strict";
import { test } from "node:test";
import {
	behindStock,
	burst,
	crowdedRoom,
	deadBehindStock,
	largeMesh,
	lostFirstCopy,
	oneWayLink,
	stockNeighbour,
} from "../experiments/mesh-strain";
import { dutyCycleUse } from "../helpers/lorawan";
import { line, meshOf, room } from "../helpers/mesh";

const MINUTE = 60_000;
const STOCK = { "mesh.improved": false };
const all = (sent) => ({ sent, arrived: sent, doubled: 0 });

test("messages go round a link that works one way, or hardly", () => {
	assert.deepEqual([oneWayLink(1, 10), oneWayLink(2, 10, 0.8)], [all(10), all(10)]);
});

test("a message takes another hop when its own stops hearing, before any beacon tells", () => {
	const { world, nodes } = meshOf(room(3), { settings: { "mesh.interval": 600 } });
	world.run(15 * MINUTE);
	world.air.setOneWay("n0", "n2", undefined);
	nodes[0].say("round", "n2");
	world.run(MINUTE);
	assert.deepEqual([nodes[2].heard(), nodes[0].messages()[0].state], [["round"], "delivered"]);
});

test("a node that cannot hear us is listed as such, and is offered to nobody", () => {
	const { world, nodes } = meshOf(line(3));
	world.air.setOneWay("n1", "n2", undefined);
	world.run(10 * MINUTE);
	const oneWay = (node) => Object.fromEntries(node.routes().map((to) => [to.address, to.oneWay]));
	assert.equal(oneWay(nodes[1])[nodes[2].address], true);
	assert.deepEqual(oneWay(nodes[0]), { [nodes[1].address]: undefined });
});

test("an echo from one side does not stop a broadcast's retry for the other", () => {
	assert.deepEqual(lostFirstCopy(1), all(10));
});

test("ten broadcasts at once reach every node, from one sender and from five", () => {
	assert.deepEqual([burst(1, 1).arrived, burst(1, 5).arrived], [40, 40]);
});

test("a broadcast shows whether it was heard being relayed, also after a restart", () => {
	const { world, nodes } = meshOf(line(3));
	world.run(2 * MINUTE);
	nodes[0].say("heard");
	world.run(MINUTE);
	world.air.setLink("n0", "n1", undefined);
	nodes[0].say("unheard");
	world.run(5 * MINUTE);
	nodes[0].reboot();
	world.run(1000);
	const outcomes = nodes[0].messages().map(({ state, relayed }) => `${state} ${relayed}`);
	assert.deepEqual(outcomes, ["sent true", "sent false"]);
});

test("a room of 40 comes to rest, with its beacons under a tenth of the air", () => {
	const { changes, beaconShare, namedShare } = crowdedRoom(2, 40, 10, 15);
	assert.deepEqual([changes, beaconShare < 0.1, namedShare], [0, true, 1]);
});

test("in a room, one broadcast takes a few frames, and the table of neighbours keeps its limit", () => {
	const { world, nodes } = meshOf(room(52), { settings: { "mesh.nick": "" } });
	world.run(9 * MINUTE);
	nodes[0].say("to the room");
	world.run(MINUTE);
	const copies = nodes
		.flatMap((node) => node.sent())
		.filter(({ bytes }) => Buffer.from(bytes).includes("to the room"));
	assert.ok(copies.length <= 10, `${copies.length}`);
	assert.ok(nodes.slice(1).every((node) => node.heard().length === 1));
	assert.equal(Math.max(...nodes.map((node) => node.status().mesh.neighbours)), 48);
});

test("a route beyond the table is found when it is needed", () => {
	// Twenty-four in a line are further apart than any beacon tells.
	const { mostRoutes: _, ...outcome } = largeMesh(1, 6, 24, 24, 0.1);
	assert.deepEqual(outcome, { sent: 6, arrived: 6, delivered: 6 });
});

test("broadcasts pass a stock neighbour, which shows none twice", () => {
	assert.deepEqual(stockNeighbour(1), all(10));
});

test("behind a stock relay, a Signalbox gets retries and a stock node gets none", () => {
	assert.deepEqual(behindStock(1), all(20));
	const { arrived, doubled } = behindStock(1, 20, true);
	assert.deepEqual([arrived > 0, doubled], [true, 0]);
});

test("a dead node behind a stock relay is unlisted within the hour, and a living one stays", () => {
	assert.ok(deadBehindStock(1) < 60);
});

test("a silent stock node behind a stock relay is unlisted, but still gets messages", () => {
	const { world, nodes } = meshOf(line(3), { settings: (at) => (at > 0 ? STOCK : {}) });
	world.run(60 * MINUTE);
	assert.equal(nodes[0].routes().length, 1);
	for (let number = 0; number < 3; number++) nodes[0].say(`${number}`, nodes[2].address);
	world.run(10 * MINUTE);
	assert.ok(nodes[2].heard().length > 0);
	assert.ok(nodes[0].messages().every(({ state }) => state === "sent"));
	for (const text of ["I am here", "still here", "and again"]) {
		nodes[2].say(text, nodes[0].address);
		world.run(MINUTE + 3000);
	}
	assert.equal(nodes[0].routes().length, 2);
});

test("a stock console's bare line keeps its bar", () => {
	const [node] = meshOf([], { settings: { "mesh.interval": 0 } }).nodes;
	const lines = ["abc|def", "abc|def\r\n", "xyz|<b>\r\n", "00c|<ann>a|b\r\n", "\u0001\0c|<ann> hi"];
	for (const [sequence, text] of lines.entries()) {
		const frame = Buffer.from("1e00a1a2a3a4ffffffff00a1a2a3a40000ffffffff63", "hex");
		frame.set([frame.length + text.length], 1);
		frame.set([sequence], 10);
		node.hear(Buffer.concat([frame, Buffer.from(text)]));
	}
	assert.deepEqual(node.heard(), ["abc|def", "abc|def", "xyz|<b>", "a|b", "hi"]);
});

test("to meet stock nodes, a board takes a whole MHz, and keeps to its duty cycle", () => {
	const frequencyIn = (region, more = {}) => {
		const settings = { "lorawan.region": region, "mesh.meetStock": true, ...more };
		const status = meshOf([], { settings }).nodes[0].status();
		return status.mesh?.frequency / 1e6 || status.diagnosis.join();
	};
	assert.deepEqual(
		["EU868", "US915", "AU915", "EU433"].map((region) => frequencyIn(region)),
		[867, 915, 920, 434],
	);
	assert.match(frequencyIn("EU868", { "mesh.frequency": 868_100_000 }), /whole MHz only/);
	const { world, nodes } = meshOf(line(3), { settings: { "mesh.meetStock": true } });
	for (let number = 0; number < 60; number++) {
		nodes[number % 3].say("x".repeat(200));
		world.run(MINUTE);
	}
	assert.ok(nodes.every((node) => dutyCycleUse(node.sent()) <= 1 && node.heard().length > 0));
});
