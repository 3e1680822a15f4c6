import assert from "node:assert/strict";
import { test } from "node:test";
import { floodedGrid, healing, lossyLine } from "../experiments/mesh";
import { CHIPS, dutyCycleUse, HOUR } from "../helpers/lorawan";
import { line, meshOf } from "../helpers/mesh";
import { basic } from "../helpers/rig";

const KEY = { "mesh.key": "7a".repeat(16) };
const states = (node) => node.messages().map(({ state }) => state);

test("a direct message is delivered or failed, and both outlive a reboot", () => {
	const { world, nodes } = meshOf(line(3), { models: CHIPS });
	world.run(60_000);
	nodes[2].say("I am here");
	world.run(30_000);
	nodes[0].say("For you", "n2");
	world.run(30_000);
	nodes[2].board.powerCut(HOUR);
	nodes[0].say("Still there?", nodes[2].address);
	world.run(HOUR + 1000);
	nodes[0].reboot();
	world.run(1000);
	assert.deepEqual(states(nodes[0]), ["received", "delivered", "failed"]);
	assert.deepEqual([nodes[1].heard(), nodes[2].heard()], [["I am here"], ["For you"]]);
});

test("routes expire, and sequence numbers never repeat in a row", () => {
	const { world, nodes } = meshOf(line(3));
	world.run(120_000);
	for (const text of ["a", "b", "c"]) nodes[0].say(text);
	world.run(30_000);
	assert.ok(nodes[0].sent().every(({ bytes }, at) => bytes[10] === at));
	nodes[2].board.powerCut(HOUR);
	world.run(300_000);
	assert.deepEqual(
		nodes[0].routes().map(({ address }) => address),
		[nodes[1].address],
	);
});

test("without flooding, a broadcast reaches the neighbours alone", () => {
	const { world, nodes } = meshOf(line(3), { settings: { "mesh.flood": "off" } });
	world.run(60_000);
	nodes[0].say("near");
	world.run(60_000);
	assert.deepEqual([nodes[1].heard(), nodes[2].heard()], [["near"], []]);
});

test("a key hides chat from a relay, and refuses forgeries and replays after a reboot", () => {
	const { world, nodes } = meshOf(line(3), { settings: (at) => (at === 1 ? {} : KEY) });
	world.run(60_000);
	nodes[0].say("secret");
	nodes[1].say("in the clear");
	world.run(60_000);
	assert.deepEqual([nodes[1].heard(), nodes[2].heard()], [[], ["secret"]]);
	const sealed = Buffer.from(nodes[0].sent().find(({ bytes }) => bytes[6] === 0xff).bytes);
	assert.ok(!sealed.includes("secret"));
	nodes[2].reboot();
	world.run(20_000);
	for (const frame of [sealed, Buffer.from(sealed).fill(9, 25, 26)]) nodes[2].hear(frame);
	assert.deepEqual([nodes[2].heard(), nodes[2].status().mesh.refused], [["secret"], 2]);
});

test("a message that is too long, or one too many, is refused with its cause", () => {
	const [node] = meshOf([]).nodes;
	assert.equal(node.say("é".repeat(112)).status, 200);
	assert.match(node.say("é".repeat(113)).json.error, /2 bytes too long/);
	assert.match(node.say("x", "nobody").json.error, /neither an address/);
	assert.ok(Array.from({ length: 20 }, () => node.say("again").status).includes(429));
});

test("the console joins, renames, lists routes and sends to one node", () => {
	const {
		world,
		nodes: [a, b],
	} = meshOf(line(2), { settings: { "mesh.position": "59.91, 10.75" } });
	world.run(60_000);
	for (const text of ["/join ann", "/nick anna", "hello", `@${b.address} only you`])
		a.command(text, 15_000);
	assert.deepEqual(b.heard(), [
		"~ ann joined the channel",
		"~ ann is now known as anna",
		"hello",
		"only you",
	]);
	assert.match(b.board.console, /<anna> only you/);
	assert.match(a.command("/lora"), new RegExp(`${b.address} by ${b.address}, 1 hop`));
	assert.deepEqual(a.routes()[0].position, [59.91, 10.75]);
});

test("guests can chat once the owner lets them, and do nothing else", () => {
	const [{ request, patch }] = meshOf([]).nodes;
	const asGuest = (method, path, body) =>
		request(method, path, body, { Authorization: undefined }).status;
	assert.equal(asGuest("GET", "/api/messages"), 401);
	assert.match(patch({ mesh: { guests: true } }).json.errors[0].message, /password of your own/);
	patch({ mesh: { guests: true }, system: { password: "my own one" } });
	assert.equal(asGuest("POST", "/api/messages", { text: "Help", nick: "Eve" }), 200);
	assert.deepEqual(
		["messages", "settings", "status", "mesh"].map((path) => asGuest("GET", `/api/${path}`)),
		[200, 401, 401, 401],
	);
	assert.equal(
		request("GET", "/api/messages", "", { Authorization: basic("my own one") }).json[0].from,
		"Eve",
	);
});

test("on a 1 % band at SF12, beacons slow down and leave room for chat", () => {
	const { world, nodes } = meshOf(line(3), {
		settings: { "mesh.frequency": 868_300_000, "mesh.spreadingFactor": 12 },
	});
	world.run(6 * HOUR);
	assert.ok(nodes.every((node) => dutyCycleUse(node.sent()) < 0.6 && node.routes().length === 2));
});

test("the targets hold on one seed", () => {
	assert.deepEqual(lossyLine(1, true, 20), { sent: 20, arrived: 20, doubled: 0 });
	assert.ok(floodedGrid(1, true, 5, 5).reach >= 0.95);
	assert.ok(healing(1, true) <= 5);
});
