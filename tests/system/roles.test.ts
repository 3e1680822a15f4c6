import assert from "node:assert/strict";
import { test } from "node:test";
import { MAIN } from "../../simulator/host/program";
import { ProjectCopy } from "../../tools/project-copy";
import { factoryBoard, modulesOn } from "../helpers/rig";

const ALL = factoryBoard()
	.request("GET", "/api/schema")
	.json.roles.map(({ name }) => name);
/** The roles that go with each folder, and a setting that goes with them. */
const LEFT_OUT = {
	sensor: [["sensor"], "sensor.kind"],
	tracker: [["tracker"], "tracker.wifi"],
	mesh: [["mesh"], "mesh.nick"],
	terminal: [["terminal"], "terminal.preset"],
	meter: [["meter-sender", "meter"], "meter.key"],
	receiver: [["receiver", "meter-receiver", "meter"], "meter.senders"],
	jumper: [["meter"]],
	station: [["station"], "weather.places"],
};

async function rigsWithout(folder) {
	const copy = new ProjectCopy(`without-${folder}`);
	copy.leaveOut(folder);
	return import(copy.path("tests/helpers/rig.ts"));
}

for (const [folder, [gone, setting]] of Object.entries(LEFT_OUT)) {
	test(`without the line for ${folder}, its settings are gone and the other roles run`, async () => {
		const { request, patch, status } = (await rigsWithout(folder)).provisionedBoard();
		const { roles, sections } = request("GET", "/api/schema").json;
		const left = ALL.filter((name) => !gone.includes(name));
		assert.deepEqual(
			roles.map(({ name }) => name),
			left,
		);
		assert.ok(sections.every(({ fields }) => !Object.hasOwn(fields, setting)));
		for (const role of left) {
			assert.equal(patch({ role }).status, 200);
			assert.deepEqual([status().role, status().faults], [role, []]);
		}
		assert.equal(patch({ role: gone[0] }).status, 422);
	});
}

test("a board that is set to a missing role says so, and keeps that role's settings", async () => {
	const settings = { role: "mesh", "mesh.nick": "n1" };
	const { world, board, patch, status } = (await rigsWithout("mesh")).provisionedBoard({
		settings,
	});
	world.run(1000);
	assert.match(status().faults[0].message, /built without “mesh”/);
	patch({ role: "station" });
	assert.deepEqual(status().faults, []);
	assert.equal(JSON.parse(board.flash.get("signalbox/settings")).data["mesh.nick"], "n1");
});

test("a role is given the services that it names, and no others", () => {
	const declare = `
		import { declareRole } from "signalbox/roles/common/declare";
		import { idleRole } from "signalbox/roles/common/idle-role";
		declareRole({
			name: "spy", settings: [], setUp: [], restartsOn: [], uses: ["clock", "log"],
			start: (services) => ({ ...idleRole(), status: () => ({ given: Object.keys(services) }) }),
		});`;
	const program = `import "data:text/javascript,${encodeURIComponent(declare)}"; ${MAIN}`;
	const { world, status } = factoryBoard({ program, settings: { role: "spy" } });
	world.run(1000);
	assert.deepEqual(status().given, ["clock", "log"]);
});

test("a declaration with a taken name, or a set-up beyond its settings, is refused", () => {
	const { declareRole } = modulesOn(`export * from "signalbox/roles/common/declare";`);
	declareRole({ name: "one", settings: [], setUp: [] });
	assert.throws(
		() => declareRole({ name: "one", settings: [], setUp: [] }),
		/two roles are called "one"/,
	);
	assert.throws(
		() => declareRole({ name: "two", settings: [], setUp: ["two.key"] }),
		/asks for two.key/,
	);
});
