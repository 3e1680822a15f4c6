import assert from "node:assert/strict";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";
import { damage } from "../helpers/damage";
import { basic, factoryBoard, parseResponse } from "../helpers/rig";

test("the page is served gzipped, and all else needs the password", () => {
	const { request } = factoryBoard();
	const anonymous = { Authorization: undefined };
	assert.match(String(gunzipSync(request("GET", "/", "", anonymous).body)), /<title>Signalbox/);
	for (const path of ["/api/status", "/api/settings", "/api/log", "/api/nothing"]) {
		assert.equal(request("GET", path, "", anonymous).status, 401, path);
	}
	assert.equal(request("GET", "/api/status", "", { Authorization: basic("wrong") }).status, 401);
	assert.equal(request("GET", "/api/nothing").status, 404);
	assert.equal(request("DELETE", "/api/status").status, 405);
});

test("guesses are slowed down", () => {
	const { world, request } = factoryBoard();
	const guess = () => request("GET", "/api/status", "", { Authorization: basic("guess") }).status;
	const start = world.time.now;
	const judged = Array.from({ length: 100 }, guess).filter((status) => status !== 429);
	assert.ok(judged.length >= 5 && judged.length <= 6 + (world.time.now - start) / 5000);
	world.run(30_000);
	assert.equal(request("GET", "/api/status").status, 200);
});

test("a request from another site is refused", () => {
	const { request } = factoryBoard();
	assert.equal(request("GET", "/api/status", "", { Origin: "http://example.com" }).status, 403);
});

test("a request split at any byte works, and Content-Length counts bytes", () => {
	const { exchange, requestBytes } = factoryBoard();
	const bytes = requestBytes("PATCH", "/api/settings", { display: { message: 'é"😀' } });
	for (let at = 1; at < bytes.length; at++) {
		const { json, headers, body } = exchange(bytes.subarray(0, at), bytes.subarray(at));
		assert.equal(json.display.message, 'é"😀');
		assert.equal(Number(headers["content-length"]), body.length);
	}
});

test("each limit is refused with its cause", () => {
	const { request, exchange } = factoryBoard();
	const headers = Object.fromEntries(Array.from({ length: 40 }, (_, i) => [`X-${i}`, "1"]));
	const cases = [
		[request("GET", `/${"a".repeat(2000)}`), 414],
		[request("GET", "/", "", { "X-Long": "a".repeat(2000) }), 431],
		[request("GET", "/", "", headers), 431],
		[request("PATCH", "/api/settings", "", { "Content-Length": 1e6 }), 413],
		[request("PATCH", "/api/settings", "[".repeat(50)), 400],
		[request("PATCH", "/api/settings", "{"), 400],
		[exchange("Hello?\r\n"), 400],
		[exchange("GET / HTTP/1.1\r\n"), 408],
	];
	for (const [{ status, json }, expected] of cases) {
		assert.equal(status, expected);
		assert.ok(json.error.length > 10);
	}
});

test("half-sent requests time out and free their sockets", () => {
	const { world, board, connect, request } = factoryBoard();
	const clients = Array.from({ length: 10 }, () => connect());
	for (const client of clients) client.send("GET / HT");
	world.run(30_000);
	assert.ok(clients.every(({ closed }) => closed));
	assert.ok(clients.some(({ received }) => parseResponse(received).status === 503));
	assert.equal(board.machine.tcp.openSockets, 0);
	for (let i = 0; i < 500; i++) assert.equal(request("GET", "/api/status").status, 200);
});

test("a slow client gets the whole page, and one that takes nothing is dropped", () => {
	const { world, connect, request, requestBytes } = factoryBoard();
	const [slow, stuck] = [connect({ reading: false }), connect({ reading: false })];
	for (const client of [slow, stuck]) client.send(requestBytes("GET", "/"));
	for (let seconds = 0; seconds < 120 && !slow.closed; seconds += 3) {
		world.run(3000);
		slow.resume();
	}
	assert.deepEqual(parseResponse(slow.received).body, request("GET", "/").body);
	assert.ok(stuck.closed);
});

test("after 5,000 requests among half-open and slow clients, sockets and timers are as they began", () => {
	const { world, board, connect, request, requestBytes } = factoryBoard();
	const { tcp, loop } = board.machine;
	world.run(100_000);
	const before = [tcp.openSockets, loop.timers];
	for (let count = 0; count < 5000; count++) {
		if (count % 50 === 0) {
			connect();
			connect().send(requestBytes("PATCH", "/api/settings", { role: "mesh" }).subarray(0, -3));
			connect({ reading: false }).send(requestBytes("GET", "/"));
		}
		assert.equal(request("GET", count % 10 ? "/api/status" : "/api/log").status, 200);
		world.run(250);
	}
	world.run(30_000);
	assert.deepEqual([tcp.openSockets, loop.timers], before);
});

test("damaged requests get an answer or a close, and never an error of ours", () => {
	const { world, board, connect, requestBytes, status } = factoryBoard();
	const random = world.random.fork("requests");
	const samples = [
		requestBytes("GET", "/api/status?a=1"),
		requestBytes("PATCH", "/api/settings", { display: { message: "é" } }),
		requestBytes("PUT", "/api/timetable", "time,destination\n9:05,X"),
		requestBytes("POST", "/api/messages", { text: "Hi", to: null }),
	];
	for (let round = 0; round < 2000; round++) {
		const client = connect();
		client.send(damage(samples[round % samples.length], random));
		world.run(12_000);
		assert.ok(
			client.closed && parseResponse(client.received).status < 500,
			String(client.received),
		);
	}
	assert.deepEqual([status().faults, board.starts], [[], 1]);
});
