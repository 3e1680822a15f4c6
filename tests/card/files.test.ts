import assert from "node:assert/strict";
import { test } from "node:test";
import { factoryBoard, parseResponse } from "../helpers/rig";

function boardWithFiles(files) {
	const rig = factoryBoard({ model: "lilygo-t3", settings: { "card.on": true, role: "station" } });
	for (const [path, content] of Object.entries(files))
		rig.board.parts.card.files.set(path, Buffer.from(content));
	rig.world.run(2000);
	return {
		...rig,
		list: (path) => rig.request("GET", `/api/card/files?path=${path}`),
		file: (path, headers?) => rig.request("GET", `/api/card/file?path=${path}`, undefined, headers),
	};
}

test("a year of files is listed, and each comes back byte for byte", () => {
	const days = Array.from({ length: 366 }, (_, day) =>
		new Date(Date.UTC(2028, 0, 1 + day)).toISOString().slice(0, 10),
	);
	// Every byte, as after a spreadsheet has saved it in another encoding.
	const content = (index) => Buffer.from(Array.from({ length: 512 * (index % 9) }, (_, at) => at));
	const { list, file } = boardWithFiles(
		Object.fromEntries(days.map((day, at) => [`signalbox/chat/2028/${day}.csv`, content(at)])),
	);
	assert.deepEqual(list("").json, [{ name: "chat", size: null }]);
	assert.deepEqual(
		list("chat%2F2028").json,
		days.map((day, at) => ({ name: `${day}.csv`, size: content(at).length })),
	);
	for (const [at, day] of days.slice(0, 9).entries()) {
		const { body, headers } = file(`chat/2028/${day}.csv`);
		assert.deepEqual(body, content(at));
		assert.equal(headers["content-disposition"], `attachment; filename="chat-${day}.csv"`);
	}
});

test("nothing outside the folder is listed or given, and nothing without the password", () => {
	const { list, file } = boardWithFiles({
		"private.csv": "mine",
		"photos/list.csv": "mine",
		"signalbox/notes.txt": "mine",
		"signalbox/.progress/a.csv": "ours",
		"signalbox/ünï.csv": "odd",
		"signalbox/chat/undated.csv": "text",
	});
	assert.deepEqual(list("").json, [{ name: "chat", size: null }]);
	const outside = [
		"..",
		"../photos",
		"/photos",
		"chat/../..",
		"%2e%2e",
		"..\\photos",
		"0:",
		".progress",
		"chat/",
		"a/b/c/d",
	];
	for (const path of outside) {
		assert.equal(list(path).status, 422, path);
		assert.equal(file(`${path}/list.csv`).status, 422, path);
	}
	for (const path of ["", "notes.txt", "chat", "../private.csv", `${"x".repeat(200)}.csv`])
		assert.match(file(path).json.error, /must name a file inside “signalbox”/, path);
	assert.deepEqual([list("photos").status, file("private.csv").status], [404, 404]);
	assert.equal(file("chat/undated.csv", { Authorization: undefined }).status, 401);
	assert.equal(String(file("chat/undated.csv").body), "text");
});

test("a new card has an empty list", () => {
	assert.deepEqual(boardWithFiles({}).list("").json, []);
});

test("a download is seen to be cut off when the card is pulled, and one that is given up frees the card", () => {
	const rig = boardWithFiles({ "signalbox/long.csv": "x".repeat(500_000) });
	const { parts } = rig.board;
	const start = () => {
		const client = rig.connect();
		client.send(rig.requestBytes("GET", "/api/card/file?path=long.csv"));
		rig.world.runUntil(() => client.received.length > 5000);
		return client;
	};
	for (let count = 0; count < 15; count++) start().end();
	assert.equal(rig.file("long.csv").body.length, 500_000);
	const client = start();
	parts.card = undefined;
	rig.world.runUntil(() => client.closed);
	assert.throws(() => parseResponse(client.received), /the chunks end early/);
});

test("the card's pins are checked against the board and against other uses", () => {
	const refusal = (model, changes) =>
		factoryBoard({ model }).patch(changes).json.errors?.[0].message;
	assert.match(refusal("heltec-v2", { "card.on": true }), /all four .* this board has no slot/);
	assert.match(refusal("lilygo-t3", { "card.on": true, "pins.cardIn": 4 }), /all four .* or none/);
	assert.match(
		refusal("lilygo-t3", { "card.on": true, "pins.rgb": 14 }),
		/GPIO14, which the card's slot needs/,
	);
	assert.equal(refusal("lilygo-t3", { "pins.rgb": 14 }), undefined);
	assert.equal(refusal("lilygo-t3", { "card.on": true, "pins.rgb": 4 }), undefined);
});

test("a board that wants no card has no routes for one", () => {
	const { request, status } = factoryBoard({ model: "lilygo-t3" });
	assert.deepEqual([request("GET", "/api/card/files").status, status().card], [404, undefined]);
});
