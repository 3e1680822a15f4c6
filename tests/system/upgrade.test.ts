// A board works in each role with the first release's firmware, and is then updated to today's.
import assert from "node:assert/strict";
import { test } from "node:test";
import { MAIN, runProgram } from "../../simulator/host/program";
import { receiverSettings, senderSettings } from "../../simulator/scenarios";
import { HOME_WIFI_SETTINGS, loRaWanSettings, World } from "../../simulator/world";
import { NEEDS_RELEASE, releasedEngine } from "../helpers/released";
import { rigFor } from "../helpers/rig";

const MINUTE = 60_000;
const COMMON = { ...HOME_WIFI_SETTINGS, "lorawan.region": "EU868", "display.on": false };

/** Each value of the old object is in the new one, which may have more. */
function assertHolds(now, before, path = "") {
	if (typeof before !== "object" || before === null) assert.equal(now, before, path);
	else
		for (const key of Object.keys(before)) assertHolds(now?.[key], before[key], `${path}/${key}`);
}

function releasedBoard(world, id, settings) {
	let run = releasedEngine();
	const engine = (environment) => run(environment);
	const rig = rigFor(world, { id, settings: { ...COMMON, ...settings }, engine });
	const get = (path) => rig.request("GET", path).json;

	/** Its stored settings and its answers at these paths must outlast the update. */
	function update(...paths) {
		const read = () => [get("/api/backup").settings, ...paths.map(get)];
		const { name, version } = rig.status();
		const before = read();
		assert.equal(before[0].role ?? "sensor", settings.role);
		run = (environment) => runProgram(MAIN, "heltec-v2", environment);
		rig.reboot();
		world.run(1000);
		assert.notEqual(rig.status().version, version);
		assertHolds(read(), before);
		assertHolds(rig.status(), { name, role: settings.role });
		assert.deepEqual(rig.status().faults, []);
		return before.slice(1);
	}
	return { ...rig, get, update };
}

for (const role of ["sensor", "tracker"]) {
	test(`a ${role} goes on with its session`, NEEDS_RELEASE, () => {
		const world = new World();
		const device = world.registerDevice("old");
		const settings = { ...loRaWanSettings(device), role, "pins.serial": 36 };
		const { update } = releasedBoard(world, "old", settings);
		world.runUntil(() => device.uplinks.length > 2);
		const { appSKey } = device.session;
		const { length } = device.uplinks;
		update();
		world.runUntil(() => device.uplinks.length > length);
		assert.ok(device.uplinks.at(-1).fCnt > device.uplinks.at(-2).fCnt);
		assert.deepEqual([device.session.appSKey, device.refusals], [appSKey, []]);
	});
}

test(
	"a mesh node keeps its chat, and is still heard by one that is not updated",
	NEEDS_RELEASE,
	() => {
		const world = new World();
		const mesh = { role: "mesh", "mesh.key": "7a".repeat(16) };
		const [one, other] = ["one", "other"].map((id) =>
			releasedBoard(world, id, { ...mesh, "mesh.nick": id }),
		);
		const say = (text) => {
			const { status, body } = one.request("POST", "/api/messages", { text });
			assert.ok(status < 300, String(body));
			world.run(MINUTE);
		};
		world.run(MINUTE);
		say("Grüße");
		const [chat] = one.update("/api/messages");
		assert.equal(chat.length, 1);
		say("Updated");
		assert.deepEqual(
			other.messages().map(({ text }) => text),
			["Grüße", "Updated"],
		);
	},
);

test("a terminal goes on with its beacon and its tuning", NEEDS_RELEASE, () => {
	const world = new World();
	const beacon = { role: "terminal", "terminal.beacon": "QRV", "terminal.beaconInterval": 120 };
	const { update, sent } = releasedBoard(world, "old", beacon);
	world.runUntil(() => sent().length > 0);
	const [{ bytes, frequency, sf, syncWord }] = sent();
	update();
	world.runUntil(() => sent().length > 1);
	assertHolds(sent()[1], { bytes, frequency, sf, syncWord });
});

test("a meter sender's queue and its receiver's history lose nothing", NEEDS_RELEASE, () => {
	const world = new World();
	const sender = releasedBoard(world, "sender", senderSettings(0));
	const receiver = releasedBoard(world, "receiver", receiverSettings(["House"]));
	const from = Math.floor(world.lan.unixTime / 1000);
	const history = `/api/meters/history.csv?id=a001&from=${from}&to=${from + 7200}`;
	const times = () =>
		String(receiver.request("GET", history).body)
			.split("\r\n")
			.slice(1, -1)
			.map((row) => 1000 * Number(row.split(",")[0]));
	world.run(15 * MINUTE);
	world.air.setLink("sender", "receiver", { loss: 1 });
	const stored = times();
	world.run(20 * MINUTE);
	const updatedAt = world.lan.unixTime;
	sender.update();
	receiver.update("/api/meters/senders");
	world.air.setLink("sender", "receiver", {});
	world.run(30 * MINUTE);
	assert.ok(stored.length > 20);
	assert.deepEqual(times().slice(0, stored.length), stored);
	// The batch that was being filled, of five minutes at most, is in RAM alone.
	const queued = times().filter((time) => time > stored.at(-1) && time < updatedAt);
	assert.ok(queued.at(-1) > updatedAt - 6 * MINUTE);
	assert.ok(queued.every((time, at) => time - (queued[at - 1] ?? stored.at(-1)) < MINUTE));
});

test("an information board keeps its timetable", NEEDS_RELEASE, () => {
	const world = new World();
	const { request, update } = releasedBoard(world, "old", { role: "station" });
	request("PUT", "/api/timetable", "time,destination,platform\n09:05,Genève,2\n23:59,Mill,");
	const [trains] = update("/api/timetable");
	assert.equal(trains.length, 2);
});
