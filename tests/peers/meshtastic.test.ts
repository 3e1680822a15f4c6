import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { findProgram } from "../../tools/find-program";
import { inProject } from "../../tools/paths";
import { clientOn } from "../helpers/other-meshes";

/** The Python that the package is installed for. */
const [python, ...flags] = /^#!(.*)/
	.exec(readFileSync(findProgram("meshtastic"), "utf8"))[1]
	.split(" ");
const SCRIPT = inProject("tests/peers/meshtastic-node.py");
const SOURCE = "da6a1f0c";
const PRIVATE = [16, 32].map((length) => ({
	channel: "Hütte",
	key: "c4".repeat(length - 1).padEnd(2 * length, "7"),
}));

const ask = (order) => JSON.parse(execFileSync(python, [...flags, SCRIPT, JSON.stringify(order)]));
const read = (frame, channel = {}) => ask({ frame: frame.toString("hex"), ...channel });
let id = 0xf000_0000;
const write = (order) => Buffer.from(ask({ source: SOURCE, id: id++, ...order }), "hex");
const text = (content, more = {}) => write({ port: "TEXT_MESSAGE_APP", content, ...more });

test("its package reads our text and our name", () => {
	const client = clientOn("meshtastic");
	const long = "ü".repeat(100);
	for (const content of ["Grüße ☕", long])
		assert.deepEqual(read(client.frameOf(content)), {
			to: "ffffffff",
			source: client.address,
			hops: [3, 3],
			isOnChannel: true,
			port: "TEXT_MESSAGE_APP",
			wantsReply: false,
			content,
		});
	assert.deepEqual(read(client.nextFrame()).content, {
		id: `!${client.address}`,
		longName: "Jörg",
		shortName: "J",
		hwModel: "PRIVATE_HW",
		role: "CLIENT_MUTE",
		isUnmessagable: true,
	});
});

test("we read its package's names and text, and show nothing of its other messages", () => {
	const client = clientOn("meshtastic");
	const publicKey = Buffer.alloc(32, 9).toString("base64");
	const user = {
		id: `!${SOURCE}`,
		longName: "Berg ⛰ <1>",
		shortName: "⛰",
		hwModel: "HELTEC_V3",
		publicKey,
	};
	for (const frame of [
		write({ port: "NODEINFO_APP", content: user, more: { bitfield: 1 } }),
		write({ port: "POSITION_APP", content: { latitudeI: 599_100_000, longitudeI: -107_500_000 } }),
		write({ port: "TELEMETRY_APP", content: { deviceMetrics: { batteryLevel: 80 } } }),
		text("Hallo ☕", { more: { bitfield: 1, reply_id: 77 } }),
		text("for another", { to: "01020304" }),
		text("for you", { to: client.address }),
	])
		client.receive(frame);
	assert.deepEqual(client.lines(), ["Berg ⛰ 1: Hallo ☕"]);
	assert.deepEqual(client.routes(), [{ address: SOURCE, nick: "Berg ⛰ 1" }]);
	assert.match(client.status().diagnosis.join(), /1 direct message could not be read/);
});

test("a stranger is asked for its name, and a node that asks gets ours", () => {
	const client = clientOn("meshtastic");
	client.nextFrame();
	client.receive(text("who am I?"));
	const { to, port, wantsReply } = read(client.nextFrame(700_000));
	assert.deepEqual([to, port, wantsReply], [SOURCE, "NODEINFO_APP", true]);
	const content = { longName: "Asker" };
	client.receive(
		write({ port: "NODEINFO_APP", to: client.address, content, more: { want_response: true } }),
	);
	assert.equal(read(client.nextFrame(700_000)).content.longName, "Jörg");
});

for (const channel of PRIVATE) {
	test(`a private channel with a key of ${4 * channel.key.length} bits works both ways`, () => {
		const key = Buffer.from(channel.key, "hex").toString("base64");
		const client = clientOn("meshtastic", {
			"mesh.channel": channel.channel,
			"mesh.channelKey": key,
		});
		const { isOnChannel, content } = read(client.frameOf("for us"), channel);
		assert.deepEqual([isOnChannel, content], [true, "for us"]);
		assert.equal(read(client.frameOf("for all", "public")).content, "for all");
		client.receive(text("and back", channel));
		client.receive(text("another key", { ...channel, key: "11".repeat(16) }));
		assert.deepEqual(client.lines().slice(2), [`private !${SOURCE}: and back`]);
	});
}
