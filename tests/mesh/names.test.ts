import assert from "node:assert/strict";
import { test } from "node:test";
import { line, meshOf } from "../helpers/mesh";

const MINUTE = 60_000;
const KEY = { "mesh.key": "7a".repeat(16) };
const chatOf = (node, query = "") => node.request("GET", `/api/chat${query}`).json;
const namesAt = (node) =>
	chatOf(node)
		.recipients.map(({ name }) => name)
		.sort();

test("a node can be written to by name before it has spoken, after a restart and after a new name", () => {
	const { world, nodes } = meshOf(line(4));
	world.run(2 * MINUTE);
	assert.deepEqual(namesAt(nodes[0]), ["Everyone", "n1", "n2", "n3"]);
	nodes[0].reboot();
	nodes[3].patch({ mesh: { nick: "Summit" } });
	world.run(5 * MINUTE);
	assert.deepEqual(namesAt(nodes[0]), ["Everyone", "Summit", "n1", "n2"]);
	assert.equal(nodes[0].say("hello", "summit").status, 200);
	world.run(MINUTE);
	assert.deepEqual(nodes[3].heard(), ["hello"]);
});

test("under a key, names are hidden from a relay", () => {
	const nick = (at) => ({ "mesh.nick": `station ${at}` });
	const settings = (at) => ({ ...nick(at), ...(at !== 1 && KEY) });
	const { world, nodes } = meshOf(line(3), { settings });
	world.run(5 * MINUTE);
	assert.deepEqual(namesAt(nodes[0]), ["Everyone", nodes[1].address, "station 2"].sort());
	assert.ok(!nodes[2].sent().some(({ bytes }) => Buffer.from(bytes).includes("station 2")));
});

test("the room that the page is told is what a message holds", () => {
	for (const settings of [
		{},
		KEY,
		{ "mesh.network": "meshtastic" },
		{ "mesh.network": "meshcore" },
	]) {
		const [node] = meshOf([], { settings }).nodes;
		for (const nick of ["", "Jörg"]) {
			const { room } = chatOf(node, `?nick=${encodeURIComponent(nick)}`);
			const post = (length) =>
				node.request("POST", "/api/messages", { text: "x".repeat(length), nick });
			assert.equal(post(room).status, 200);
			assert.match(post(room + 1).json.error, /1 byte too long/);
		}
	}
});

test("messages keep their ids over a restart, and the status has the last that was received", () => {
	const { world, nodes } = meshOf(line(2));
	for (const node of [nodes[0], nodes[1], nodes[0]]) {
		world.run(MINUTE);
		node.say("hello");
	}
	const ids = () => nodes[0].messages().map(({ id }) => id);
	const before = ids();
	nodes[0].reboot();
	world.run(1000);
	assert.ok(before[0] < before[1] && before[1] < before[2]);
	assert.deepEqual([ids(), nodes[0].status().mesh.lastReceived], [before, before[1]]);
});

test("a lone node keeps its name to itself, and goes on running", () => {
	const { world, nodes } = meshOf([]);
	world.run(10 * MINUTE);
	assert.ok(nodes[0].sent().every(({ bytes }) => bytes[6] === 0xaf));
	assert.deepEqual([nodes[0].status().faults, nodes[0].board.starts], [[], 1]);
});
