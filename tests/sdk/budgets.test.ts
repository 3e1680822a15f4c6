import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { inProject } from "../../tools/paths";
import { ROLES } from "../experiments/roles-at-work";
import { transferOnXs } from "../experiments/transfer";
import { marqueeFrame, measureRole, roleOnXs } from "../experiments/xs";
import { factoryBoard } from "../helpers/rig";
import { openWebSocket } from "../helpers/websocket";
import { onXs } from "./lockstep/engine";

const { heap, chunk } = JSON.parse(readFileSync(inProject("manifest.json"), "utf8")).platforms.esp32
	.creation;

for (const role of Object.keys(ROLES)) {
	test(`${role}: the heap stays within 90 KB, and each turn within 20,000 instructions`, () => {
		const { peak, turns } = measureRole(role, 2);
		assert.ok(peak.bytes <= 90_000, JSON.stringify(peak));
		// Past what the manifest reserves, XS would take from the system heap.
		assert.ok(
			peak.slots <= 0.9 * heap.initial && peak.chunks <= 0.9 * chunk.initial,
			JSON.stringify(peak),
		);
		assert.ok(turns[0][1] <= 20_000, `${turns[0]}`);
	});

	test(`${role}: the heap and the stack hold with every connection taken, and the largest uploads`, () => {
		const rig = roleOnXs(role, {});
		const { world, connect, request, requestBytes, patch, board } = rig;
		for (let minute = 0; minute < 6; minute++) rig.minute();
		rig.watch();
		patch({ system: { telnet: true } });
		for (let count = 0; count < 2; count++) {
			openWebSocket(rig, "/api/live");
			connect({ port: 23 }).send(`${board.password}\r\n/status\r\n`);
		}
		const train = {
			time: "09:05",
			destination: "Zürich Hauptbahnhof",
			platform: "12",
			stops: ["Aarau", "Baden", "Brugg"],
		};
		const halfSend = () =>
			connect().send(
				`GET /${"a".repeat(50)} HTTP/1.1\r\nCookie: ${"a".repeat(1000)}\r\nHost: ${"a".repeat(300)}\r\nOrigin: ${"a".repeat(900)}`,
			);
		const upload = (body) => request("PUT", "/api/timetable", body).status;
		halfSend();
		halfSend();
		assert.equal(upload(JSON.stringify(Array(60).fill(train), null, "").padEnd(8130)), 200);
		const tooMuch = [
			Buffer.from(`time,destination\n9:05,${"€".repeat(4000)}`, "utf16le"),
			Buffer.alloc(6000, 0xe9),
			Buffer.alloc(8192, "a").fill(0xe9, 0, 1),
			`time,destination\n9:05,${"a".repeat(8150)}`,
			`[${"{},".repeat(2700)}{}]`,
			`[${" ".repeat(8000)}1]`,
			",".repeat(8192),
		];
		for (const body of tooMuch) assert.equal(upload(body), 422);
		assert.equal(request("PUT", "/api/backup", `[${"[],".repeat(2700)}[]]`).status, 400);
		for (let count = 0; count < 4; count++) halfSend();
		world.run(12_000);
		for (let count = 0; count < 12; count++)
			connect({ reading: false }).send(requestBytes("GET", "/api/schema"));
		world.run(30_000);
		assert.equal(board.starts, 1);

		const running = rig.status().role;
		// A restore starts the role again from within a request, which is as deep as calls go.
		assert.equal(
			request(
				"PUT",
				"/api/backup",
				JSON.stringify({ signalbox: 1, settings: { role: running, lorawan: { region: "EU433" } } }),
			).status,
			200,
		);
		world.run(1000);
		assert.equal(rig.status().role, running);
	});
}

test("a transfer of 100 KB through power cuts takes under 8 KB of heap, in turns within the budget", () => {
	const { isWhole, extraHeap, worstTurn } = transferOnXs({ length: 102_400, cuts: [0.5, 1.03] });
	assert.ok(isWhole && extraHeap < 8000 && worstTurn <= 20_000, `${extraHeap}, ${worstTurn}`);
});

test("a frame of a marquee takes under 2,000 instructions", () => {
	const instructions = marqueeFrame();
	assert.ok(instructions < 2000, `${instructions}`);
});

test("after 5,000 requests with half-open and slow clients, the heap is back where it began", () => {
	const probe = {};
	const { world, connect, request, requestBytes } = factoryBoard({
		engine: onXs("heltec-v2", probe),
	});
	const heapDuringRequest = () => {
		const samples = [];
		probe.onHeap = ({ bytes }) => samples.push(bytes);
		request("GET", "/api/airtime");
		probe.onHeap = undefined;
		return Math.min(...samples);
	};
	const [before, after] = [5000, 5000].map((requests) => {
		for (let count = 0; count < requests; count++) {
			if (count % 50 === 0) connect().send("GET / HT");
			if (count % 50 === 0) connect({ reading: false }).send(requestBytes("GET", "/"));
			assert.equal(request("GET", "/api/airtime").status, 200);
			world.run(250);
		}
		world.run(30_000);
		// The first collection after a long run leaves a varying few slots, which the next one frees.
		heapDuringRequest();
		return heapDuringRequest();
	});
	assert.ok(Number.isFinite(before), "the heap was never sampled");
	assert.equal(after, before);
});
