import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { inProject } from "../../tools/paths";
import { inspect, NEEDS_CHROMIUM, openBoard, openBrowser } from "../helpers/browser";
import { followGuide } from "../helpers/guide";
import { shows } from "../helpers/screen";

const copy = followGuide("guide");
const { provisionedBoard } = await import(copy.path("tests/helpers/rig.ts"));
const { liveSimulation } = await import(copy.path("tests/helpers/live.ts"));

function typeErrors(project) {
	const { status, stdout } = spawnSync(inProject("node_modules/.bin/tsc"), [
		"-p",
		copy.path(project),
	]);
	return status === 0 ? "" : `${status}: ${stdout}`;
}

test("the guide's examples compile", () => {
	assert.deepEqual([typeErrors("."), typeErrors("simulator")], ["", ""]);
});

test("the guide's role is in the schema, runs and shows its page", () => {
	const { request, patch, status, show } = provisionedBoard();
	const { roles, sections } = request("GET", "/api/schema").json;
	assert.deepEqual(roles.find(({ name }) => name === "tank").setUp, ["tank.litres"]);
	assert.deepEqual(sections.find(({ title }) => title === "Tank").roles, ["tank"]);
	assert.equal(patch({ role: "tank", tank: { litres: 420 } }).status, 200);
	assert.deepEqual(status().tank, { litres: 420 });
	assert.ok(shows(show("Tank"), "420 litres"));
});

test("the guide's role is offered by the wizard, and gets its tab", NEEDS_CHROMIUM, async (t) => {
	const simulation = await liveSimulation(t, { scenario: "factory", speed: 3 });
	const browser = await openBrowser(t, { viewport: { width: 360, height: 740 } });
	const page = await openBoard(browser, simulation, "new");
	const next = () => page.getByRole("button", { name: "Next", exact: true }).click();
	await inspect(page, "guide-wizard");
	await page.getByRole("button", { name: "Water tank Shows the size of a water tank." }).click();
	await page.getByRole("combobox", { name: "Region" }).selectOption("EU868");
	await next();
	await page.getByLabel("Size").fill("750");
	await next();
	await page.getByLabel("Network name").press("Enter");
	await page.getByText("It works.").waitFor();
	await page.getByRole("link", { name: "Tank" }).click();
	assert.equal(await page.getByLabel("Size").inputValue(), "750");
	await inspect(page, "guide-tab");
});

test("the guide's sensor reports from the guide's board", () => {
	const { world, device } = provisionedBoard({
		model: "devkit-rfm95",
		settings: { "sensor.kind": "mcp9808" },
		parts: { celsius: -7.5 },
	});
	world.runUntil(() => device.uplinks.length > 0);
	assert.equal(device.uplinks[0].hex, "0267ffb5");
});

test("a role that uses a service which it has not named does not compile", () => {
	copy.replace("modules/roles/tank/role.ts", "start({ settings })", "start({ settings, mqtt })");
	assert.match(typeErrors("."), /Property 'mqtt' does not exist/);
});
