import assert from "node:assert/strict";
import { test } from "node:test";
import { senderSettings } from "../../simulator/scenarios";
import { homeWithReceiver } from "../helpers/home";
import { shows } from "../helpers/screen";

const MINUTE = 60_000;
const NEW_SENSOR = { "lorawan.region": "EU868", "sensor.link": "direct", "sensor.kind": "sht4x" };

function pairingHome(options = {}) {
	const home = homeWithReceiver({
		...options,
		settings: { "receiver.sensors": "", "display.on": true },
	});
	const { world, receiver } = home;
	world.run(1000);
	const pairing = () => receiver.status().receiver.pairing;
	return {
		...home,
		pairing,
		confirm: (fields) => receiver.request("PUT", "/api/pairing", fields),
		/** Opens pairing, and gives the node that asks. */
		open() {
			receiver.request("POST", "/api/pairing");
			for (let waited = 0; waited < 170 && !pairing().waiting; waited++) world.run(1000);
			return pairing().waiting;
		},
	};
}

test("a sensor is paired by a code that both sides show, even with frames lost", () => {
	const { world, add, receiver, open, confirm, pairing, nodes } = pairingHome({ loss: 0.2 });
	const sensor = add("sensor", { ...NEW_SENSOR, "display.on": true });
	world.run(MINUTE);
	assert.deepEqual([receiver.sent(), pairing()], [[], { open: false, waiting: null }]);
	assert.match(sensor.status().diagnosis[0], /open pairing/);

	const { id, kind, code } = open();
	assert.deepEqual(sensor.status().pairing, { id, code, asking: true });
	assert.match(`${kind} ${code}`, /^sensor \d{6}$/);
	world.run(1000);
	for (const { board } of [sensor, receiver])
		assert.ok(shows(board.picture(), `${code.slice(0, 3)} ${code.slice(3)}`), board.id);
	assert.equal(confirm({ code: "000000" }).status, 422);
	world.run(20_000);
	assert.equal(sensor.status().pairing.code, code);

	assert.equal(confirm({ code, name: "Shed" }).status, 204);
	world.run(6 * MINUTE);
	assert.deepEqual(
		[nodes()[0].name, nodes()[0].readings.length, pairing().open],
		["Shed", 2, false],
	);
	const key = JSON.parse(sensor.board.flash.get("signalbox/settings")).data["sensor.key"];
	const onAir = [sensor, receiver].flatMap(({ sent }) =>
		sent().map(({ bytes }) => Buffer.from(bytes)),
	);
	assert.ok(!Buffer.concat(onAir).includes(Buffer.from(key, "hex").subarray(0, 4)));
});

test("a meter sender is paired in the same way", () => {
	const { world, add, receiver, open, confirm } = pairingHome();
	const { "meter.key": _, ...settings } = senderSettings(0);
	add("sender", settings);
	const { kind, code } = open();
	confirm({ code });
	world.run(7 * MINUTE);
	assert.deepEqual([kind, receiver.request("GET", "/api/meters").json[0].id], ["meter", "a001"]);
});

test("a paired node gets a new key only if the owner says so", () => {
	const { world, add, open, confirm, nodes, receiver } = pairingHome();
	const sensor = add("sensor", NEW_SENSOR);
	confirm({ code: open().code, name: "Shed" });
	world.run(MINUTE);
	sensor.patch({ sensor: { key: null } });
	const { code, replaces } = open();
	assert.match(confirm({ code }).json.error, /paired already/);
	assert.deepEqual([replaces, confirm({ code, replace: true }).status], ["Shed", 204]);
	sensor.board.parts.celsius = 3;
	world.run(MINUTE);
	assert.deepEqual(
		nodes().map(({ name, readings }) => [name, readings[0].value]),
		[["Shed", 3]],
	);

	receiver.request("DELETE", `/api/nodes?id=${nodes()[0].id}`);
	world.run(12 * MINUTE);
	assert.match(sensor.status().diagnosis[0], /none answered/);
	assert.match(receiver.status().diagnosis[0], /is heard, and is not paired/);
});

test("a node that is turned down makes way for another, and asks for ten minutes only", () => {
	const { world, add, open, confirm, nodes } = pairingHome();
	const sensors = ["c001", "c002"].map((id) => add(id, { ...NEW_SENSOR, "sensor.id": id }));
	const [first, second] = [open(), open()];
	assert.notEqual(first.id, second.id);
	assert.equal(confirm({ code: first.code }).status, 422);
	confirm({ code: second.code });
	world.run(11 * MINUTE);
	const left = sensors.find(({ board }) => board.id === first.id);
	const sent = left.sent().length;
	world.run(10 * MINUTE);
	assert.deepEqual([nodes().map(({ id }) => id), left.sent().length], [[second.id], sent]);
	left.request("POST", "/api/pairing");
	assert.equal(open().id, first.id);
});

test("a board in between that stands in for each side makes the codes differ", () => {
	const { world, add, open } = pairingHome();
	const settings = { ...NEW_SENSOR, "sensor.id": "c001" };
	const sensor = add("sensor", settings);
	const between = add("between", { role: "receiver", "lorawan.region": "EU868" });
	add("impostor", settings);
	world.air.defaultLink = undefined;
	world.air.setLink("sensor", "between", {});
	world.air.setLink("impostor", "receiver", {});
	world.run(1000);
	between.request("POST", "/api/pairing");
	const { id, code } = open();
	world.run(20_000);
	assert.equal(id, "c001");
	assert.match(sensor.status().pairing.code, new RegExp(`^(?!${code})\\d{6}$`));
});
