import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { settingsPage } from "../../scripts/settings-page";
import { World } from "../../simulator/world";
import { inProject } from "../../tools/paths";
import { modulesOn } from "../helpers/rig";
import { shows } from "../helpers/screen";

const read = (path) => readFileSync(inProject(path), "utf8");

test("the page of settings is up to date: if not, run npm run docs", () => {
	assert.equal(read("docs/settings.md"), settingsPage());
});

test("every link between the docs leads somewhere", () => {
	const pages = readdirSync(inProject("docs")).filter((name) => name.endsWith(".md"));
	for (const page of ["README.md", ...pages.map((name) => `docs/${name}`)]) {
		for (const [, target] of read(page).matchAll(/\]\((?!http)([^)#]+)/g)) {
			assert.ok(existsSync(inProject(join(dirname(page), target))), `${page}: ${target}`);
		}
	}
});

test("the docs' own page draws, and follows its data", () => {
	const [, example] = /```ts\n(.*?)```/s.exec(read("docs/display.md"));
	const { world, board } = modulesOn(`${example}
		import device from "embedded:provider/builtin";
		import { openPanel } from "signalbox/display/panel-list";
		import { Screen } from "signalbox/display/screen";
		import { Clock } from "signalbox/system/clock";
		import { openOutput } from "signalbox/system/io";
		import { openDesk, Pane } from "signalbox/ui/pane";
		const clock = new Clock();
		openOutput(device.board.peripheralPower, 0);
		const screen = new Screen([openPanel("ssd1306-128x64", device.board.display)], clock);
		new Pane(openDesk(screen, clock)).open(tankPage(() => (clock.now() < 1000 ? 420 : 75)), { left: 0, top: 0, width: 128, height: 64 });`);
	for (const text of ["420 litres", "75 litres"]) {
		world.run(900);
		assert.ok(shows(board.picture(), text), text);
	}
});

test("the example project joins and counts", () => {
	const world = new World();
	const keys = {
		devEui: "0000000000000001",
		joinEui: "0".repeat(16),
		appKey: "00112233445566778899aabbccddeeff",
	};
	const device = world.registerDevice("example", keys);
	const { board } = modulesOn(`import "./examples/lorawan-counter/main";`, world);
	device.queue.push({ port: 5, hex: "beef" });
	world.run(130_000);
	assert.deepEqual(
		[device.uplinks.map(({ hex }) => hex), board.traces],
		[["00", "01"], ["port 5: beef"]],
	);
});
