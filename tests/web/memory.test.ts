// What outside text and slow clients may cost, with the limits of the chip.
import assert from "node:assert/strict";
import { test } from "node:test";
import { longRuns, madeUpNames } from "../helpers/odd-input";
import { factoryBoard, provisionedBoard } from "../helpers/rig";

for (const role of ["terminal", "meter-receiver"]) {
	test(`${role}: no made-up name in a request or a command is kept`, () => {
		const rig = factoryBoard({ settings: { role, "lorawan.region": "EU868" } });
		const counts = Array.from({ length: 12 }, (_, round) => {
			for (const request of madeUpNames(round, rig.board.password))
				assert.ok(rig.request(...request).status < 500, request[1]);
			assert.match(rig.command(`/set made.up${round} 1`, 100), /is not a setting/);
			return rig.board.machine.names.count;
		});
		assert.deepEqual([counts.at(-1), rig.board.starts], [counts[0], 1]);
	});
}

test("made-up names are still named where they are wrong", () => {
	const { patch, request } = factoryBoard();
	assert.deepEqual(
		patch('{"wifi": {"sid": 1, "ssid": 2}, "a\\"b": [{"c": []}], "__proto__": {}}').json.errors,
		[
			{ field: "wifi.sid", message: "wifi.sid is not a setting" },
			{ field: "wifi.ssid", message: "wifi.ssid must be text" },
			{ field: 'a"b', message: 'a"b is not a setting' },
			{ field: "__proto__", message: "__proto__ is not a setting" },
		],
	);
	const train = { Time: "9:05", "Colour:": "red", Destination: "A, {b}", Stops: ["C", "D"] };
	const { headers } = request("PUT", "/api/timetable", [train]);
	assert.equal(headers["x-ignored-columns"], "Colour%3A");
	const [{ destination, stops }] = request("GET", "/api/timetable").json;
	assert.deepEqual([destination, stops], ["A, {b}", ["C", "D"]]);
});

test("no made-up name in a forecast is kept", () => {
	const { world, board, reboot } = provisionedBoard({
		settings: { "weather.places": "Oslo, 59.91, 10.75", "weather.server": "odd.lan" },
	});
	let answers = 0;
	world.lan.serve("odd.lan", 80, (caller) => ({
		onData() {
			caller.send(Buffer.from(`HTTP/1.0 200 OK\r\n\r\n{"current": {"name${answers++}": 1}}`));
			caller.end();
			return true;
		},
		onClose() {},
	}));
	reboot();
	world.run(60_000);
	const [before, answersBefore] = [board.machine.names.count, answers];
	world.run(7_200_000);
	assert.ok(answers > answersBefore + 2);
	assert.equal(board.machine.names.count, before);
});

test("no pattern repeats without a limit over a long text, which costs XS 40 bytes a character", (t) => {
	const rig = factoryBoard({ settings: { role: "terminal", "lorawan.region": "EU868" } });
	const { exec } = RegExp.prototype;
	const greedy = new Set();
	const repeats = (source) => exec.call(/[*+]|,(?:\d{3,})?\}/, source.replace(/\\.|\[.*?\]/g, ""));
	t.mock.method(RegExp.prototype, "exec", function (text) {
		const isTheFirmware = () => {
			const callers = new Error().stack.split("\n", 7).join();
			return callers.includes("(firmware:") && !callers.includes("host/built-ins");
		};
		if (text.length > 320 && repeats(this.source) && isTheFirmware()) greedy.add(this.source);
		return exec.call(this, text);
	});
	for (const request of longRuns()) assert.ok(rig.request(...request).status < 500);
	t.mock.restoreAll();
	assert.deepEqual([...greedy], []);
});

test("six clients that take nothing hold 24 segments at most", () => {
	const { world, board, connect, requestBytes } = factoryBoard();
	for (const path of ["/", "/api/schema", "/api/schema", "/api/schema", "/api/schema", "/api/log"])
		connect({ reading: false }).send(requestBytes("GET", path));
	world.run(2000);
	const { segments } = board.machine.tcp;
	assert.ok(segments > 6 && segments <= 24, `${segments}`);
});
