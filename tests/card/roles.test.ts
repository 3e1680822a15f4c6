import assert from "node:assert/strict";
import { test } from "node:test";
import { nodeSettings } from "../../simulator/scenarios";
import { CARD_MODULE, csvFiles, linesIn } from "../helpers/card";
import { homeWithReceiver } from "../helpers/home";
import { line, meshOf } from "../helpers/mesh";
import { provisionedBoard } from "../helpers/rig";

const MINUTE = 60_000;
const SENSOR = { "card.on": true, "sensor.kind": "tmp102", "display.on": false };

function secondsAwakeInTwoHours(world, board) {
	let awake = 0;
	for (let second = 0; second < 2 * 3600; second++) {
		world.run(1000);
		if (board.circuit) awake++;
	}
	return awake;
}

test("a sensor's readings go to the LilyGO's own slot", () => {
	const settings = { ...SENSOR, "time.zone": "EST5" };
	const { world, board } = provisionedBoard({ model: "lilygo-t3", settings });
	world.run(25 * MINUTE);
	board.parts.celsius = -3.25;
	world.run(11 * MINUTE);
	const files = csvFiles(board.parts.card);
	for (const text of Object.values(files))
		assert.ok(text.startsWith("\ufeffts_utc,reading,value,unit,time_local\r\n"));
	const rows = linesIn(files, "readings").map((text) => text.split(","));
	assert.deepEqual(rows.map(([, , value]) => value).sort(), ["-3.25", "21.5", "21.5", "21.5"]);
	const [seconds, ...rest] = rows.find(([, , value]) => value === "-3.25");
	const local = new Date(1000 * (seconds - 5 * 3600)).toISOString().slice(0, 19).replace("T", " ");
	assert.deepEqual(rest, ["temperature_1", "-3.25", "°C", local]);
});

test("a sleeping sensor starts its card once an hour, and still sleeps without one", () => {
	const settings = { ...SENSOR, "power.sleep": true };
	const { world, board } = provisionedBoard({ model: "lilygo-t3", settings });
	const rows = () => linesIn(csvFiles(board.parts.card), "readings").length;
	world.run(50 * MINUTE);
	assert.equal(rows(), 1);
	world.run(20 * MINUTE);
	assert.ok(rows() >= 5, `${rows()} rows`);
	board.parts.card = undefined;
	const plain = provisionedBoard({
		model: "lilygo-t3",
		settings: { ...settings, "card.on": false },
	});
	plain.world.run(70 * MINUTE);
	const extra =
		secondsAwakeInTwoHours(world, board) - secondsAwakeInTwoHours(plain.world, plain.board);
	assert.ok(extra < 10, `awake for ${extra} s more`);
});

test("a receiver keeps each report of its sensors, also those that came while the card was out", () => {
	const { world, receiver, add } = homeWithReceiver({ settings: CARD_MODULE });
	const { parts } = receiver.board;
	const { card } = parts;
	const node = add("garden", {
		...nodeSettings(1),
		"sensor.kind": "tmp102",
		"sensor.interval": 60,
	});
	for (const celsius of [1, 2, 3, 4, 5]) {
		node.board.parts.celsius = celsius;
		parts.card = celsius === 3 || celsius === 4 ? undefined : card;
		world.run(2 * MINUTE);
	}
	world.run(16_000);
	const values = linesIn(csvFiles(card), "sensor-b002").map((text) => text.split(",")[2]);
	assert.deepEqual([...new Set(values)], ["1", "2", "3", "4", "5"]);
	assert.ok(Math.abs(values.length - receiver.status().receiver.stored) <= 1);
});

test("the chat stays text in a spreadsheet, and what has no time goes to a file of its own", () => {
	const { world, nodes } = meshOf(line(2), { settings: (at) => (at === 0 ? CARD_MODULE : {}) });
	const [here, there] = nodes;
	world.run(MINUTE);
	there.say("=1+1");
	world.run(10_000);
	here.request("PUT", "/api/time", { now: Date.parse("2026-03-01T12:00:00Z") });
	here.say('Grüße, "you"', there.address);
	world.run(30_000);
	const heading = "\ufeffts_utc,from,nick,to,text,time_local\r\n";
	assert.deepEqual(csvFiles(here.board.parts.card), {
		"chat/2026/2026-03-01.csv": `${heading}1772366400,!${here.address},n0,!${there.address},"Grüße, ""you""",2026-03-01 12:00:00\r\n`,
		"chat/undated.csv": `${heading},!${there.address},n1,,'=1+1,\r\n`,
	});
});

test("a factory reset leaves the card alone, and what comes afterwards is added to it", () => {
	const { world, nodes } = meshOf([], { settings: CARD_MODULE });
	const [node] = nodes;
	const texts = () =>
		linesIn(csvFiles(node.board.parts.card), "chat").map((row) => row.split(",")[4]);
	node.say("one");
	world.run(20_000);
	node.request("POST", "/api/reset", { erase: true });
	world.run(5000);
	node.patch({ ...CARD_MODULE, role: "mesh", "lorawan.region": "EU868" });
	world.run(5000);
	for (const text of ["two", "three"]) node.say(text);
	world.run(20_000);
	assert.deepEqual(texts(), ["one", "two", "three"]);
});
