import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { listenOnLoopback } from "../../simulator/workbench/listen";
import { CsvLog } from "../../tools/locator/csv-log";
import { DEFAULT_MODEL, locate } from "../../tools/locator/estimate";
import { eventsIn } from "../../tools/locator/read-file";
import { createWebhook } from "../../tools/locator/webhook";
import { inProject } from "../../tools/paths";
import { asEvent, locatorErrors, randomUplinks } from "../experiments/locator";

/** Each is 1 km from 60° N, 10° E, where the default model gives -105 dBm. */
const PLACES = [
	{ latitude: 60.00899, longitude: 10 },
	{ latitude: 60, longitude: 10.01799 },
	{ latitude: 59.99101, longitude: 10 },
];
const THINGS_STACK = {
	end_device_ids: { device_id: "=cmd|x", dev_eui: "0000000000001234" },
	received_at: "2026-01-15T08:00:00Z",
	uplink_message: {
		rx_metadata: PLACES.map((location, at) => ({
			gateway_ids: { gateway_id: `gw,${at}` },
			rssi: -105,
			snr: 5,
			location,
		})),
	},
};
const CHIRPSTACK = {
	time: "2026-01-15T08:01:00Z",
	deviceInfo: { deviceName: "Bücherbus", devEui: "a1a2a3a4a5a6a7a8" },
	fCnt: 7,
	rxInfo: [
		{ gatewayId: "aa", rssi: -90, location: PLACES[0] },
		{ gatewayId: "bb", rssi: -99, location: {} },
	],
};

function scratch(t) {
	const folder = mkdtempSync(join(tmpdir(), "signalbox-"));
	t.after(() => rmSync(folder, { recursive: true }));
	return (name) => join(folder, name);
}

test("files of both networks give GeoJSON, and a log that is safe and never doubled", (t) => {
	const path = scratch(t);
	const run = (content) => {
		writeFileSync(path("events.json"), content);
		return spawnSync(
			process.execPath,
			[inProject("bin/signalbox.js"), "locate", path("events.json"), "--csv", path("log.csv")],
			{ encoding: "utf8" },
		);
	};
	const events = [{ result: THINGS_STACK }, { join_accept: {} }, CHIRPSTACK, THINGS_STACK];
	const lines = events.map((event) => JSON.stringify(event)).join("\r\n");
	for (const content of [
		lines,
		Buffer.from(`\ufeff${JSON.stringify(events, null, 2)}`, "utf16le"),
	]) {
		const [fix, none, ...rest] = JSON.parse(run(content).stdout).features;
		const [longitude, latitude] = fix.geometry.coordinates;
		assert.ok(
			Math.abs(latitude - 60) < 1e-4 &&
				Math.abs(longitude - 10) < 2e-4 &&
				fix.properties.radius_m > 300,
		);
		assert.deepEqual([none.geometry, rest], [null, []]);
		assert.match(none.properties.reason, /2 heard it, and 1 of them have one/);
	}
	const rows = readFileSync(path("log.csv"), "utf8").trim().split("\r\n");
	assert.deepEqual(
		[rows.length, rows[1].slice(18)],
		[6, `2026-01-15T08:00:00Z,'=cmd|x,'0000000000001234,0,"gw,0",-105,5,60.00899,10`],
	);
	assert.match(run(`${lines}\n{"a":}`).stderr, /^signalbox: .*from line 5, it is not JSON.*\n$/);
});

test("gateways in a line, on one mast or on two continents give no fix", () => {
	const reasonFor = (...places) =>
		locate(
			places.map(([latitude, longitude]) => ({ rssi: -100, place: { latitude, longitude } })),
			DEFAULT_MODEL,
		);
	assert.match(reasonFor([60, 10], [60.01, 10.01], [60.02, 10.0201]), /in a line/);
	assert.match(reasonFor([60, 10], [60, 10], [60, 10]), /in a line/);
	assert.match(reasonFor([60, 10], [60.01, 10], [10, 60]), /too far apart/);
	assert.ok(Math.abs(reasonFor([0.01, 179.995], [-0.01, 179.995], [0, -179.99]).longitude) > 179.9);
});

test("on simulated shadowing it beats a weighted centroid, and its radius holds", () => {
	const { ours, centroid, covered } = locatorErrors(8, 100);
	assert.ok(ours < centroid && covered > 0.82, `${ours}, ${centroid}, ${covered}`);
});

test("with its reference fitted it beats the centroid, also where the default is far off", () => {
	for (const reference of [-115, -90]) {
		const result = locatorErrors(5, 100, { ...DEFAULT_MODEL, reference }, true);
		assert.ok(result.ours < result.centroid, JSON.stringify(result));
		assert.ok(Math.abs(result.reference - reference) <= 3, JSON.stringify(result));
	}
});

test("the command fits the reference, and says when it has too few uplinks for that", (t) => {
	const file = scratch(t)("events.json");
	const run = (count) => {
		const uplinks = [...randomUplinks(5, count, { ...DEFAULT_MODEL, reference: -115 })];
		writeFileSync(file, JSON.stringify(uplinks.map(asEvent)));
		const command = [inProject("bin/signalbox.js"), "locate", "--reference=fit", file];
		return spawnSync(process.execPath, command, { encoding: "utf8" });
	};
	const [enough, few] = [run(200), run(3)];
	assert.match(enough.stderr, /^The fitted reference is -11[3-7] dBm/);
	assert.equal(JSON.parse(enough.stdout).features.length, 200);
	assert.deepEqual([few.status, few.stdout], [1, ""]);
	assert.match(few.stderr, /at least 10 uplinks .* there are 3/);
});

test("events are read whole wherever a piece of the file ends, and a cut file is refused", (t) => {
	const file = scratch(t)("events.json");
	const read = (text, encoding = "utf8") => {
		writeFileSync(file, text, encoding);
		return [...eventsIn(file)].map(({ event }) => event);
	};
	const events = Array.from({ length: 9000 }, (_, at) => ({
		at,
		text: '☕ ]}, \\" \\',
		list: [[]],
	}));
	for (const encoding of ["utf8", "utf16le"]) {
		assert.deepEqual(read(JSON.stringify(events), encoding), events);
		assert.deepEqual(read(events.map((event) => JSON.stringify(event)).join(""), encoding), events);
	}
	for (const text of ['[{"a":1},', '{"a":1}\n{"a"', '[{"a":1}'])
		assert.throws(() => read(text), /not whole JSON/);
	for (const text of ['{"a":1}}', 'events: [{"a":1}]']) assert.throws(() => read(text), /not JSON/);
	assert.throws(() => read(`{"a":"${"x".repeat(5e6)}"}`), /longer than 4000000/);
});

test("the webhook needs its token, takes a retry once, and keeps that over a restart", async (t) => {
	const file = scratch(t)("log.csv");
	for (const expected of [1, 0]) {
		const { url, close } = await listenOnLoopback(
			createWebhook(new CsvLog(file), DEFAULT_MODEL, "sesame"),
			0,
		);
		t.after(close);
		const headers = { Authorization: "Bearer sesame" };
		const post = async (body, sent = headers) =>
			(await fetch(`${url}/?event=up`, { method: "POST", headers: sent, body })).status;
		const body = JSON.stringify(THINGS_STACK);
		assert.deepEqual(
			[await post(body, {}), await post("{"), await post(body), await post(body)],
			[401, 400, 204, 204],
		);
		assert.equal((await (await fetch(url, { headers })).json()).features.length, expected);
		assert.equal(readFileSync(file, "utf8").split("\n").length, 5);
	}
});
