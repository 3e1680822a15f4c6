import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { resource } from "../../simulator/host/program";
import { click, inspect, NEEDS_CHROMIUM, openBoard, openBrowser, PHONE } from "../helpers/browser";
import { firmwareImage } from "../helpers/firmware-image";
import { boardApi, eventually, liveSimulation } from "../helpers/live";
import { shows } from "../helpers/screen";

const DESK = { viewport: { width: 1280, height: 800 } };
const MARKUP = "<img src=x onerror=f()>";
const file = (name, content) => ({
	name,
	mimeType: "application/octet-stream",
	buffer: Buffer.from(content),
});

test("the page is 60 KB at most", () => {
	assert.ok(resource("page.gz").length <= 60_000);
});

test(
	"on a phone, the wizard sets up a mesh node, with Wi-Fi from a scan",
	NEEDS_CHROMIUM,
	async (t) => {
		const simulation = await liveSimulation(t, { scenario: "factory", speed: 3 });
		const router = { ssid: MARKUP, password: 'a+b &c=%41"\\x', rssi: -50 };
		simulation.world.routers.push(router);
		const browser = await openBrowser(t, { ...PHONE, timezoneId: "Australia/Sydney" });
		const page = await openBoard(browser, simulation, "new");
		await page.getByRole("button", { name: /^Mesh chat/ }).press("Enter");
		await page.getByText("Suggested from this device's time zone").waitFor();
		await page.getByRole("button", { name: "Next" }).press("Enter");
		await page.getByRole("form", { name: "Chat" }).waitFor();
		await page.keyboard.type("Ann\n");
		await click(page, "Find networks");
		await click(page, `${MARKUP} (-50 dBm)`);
		await page.getByLabel("Network password").fill(router.password);
		await inspect(page, "wizard");
		await click(page, "Next");
		await page.getByText("this page is at http://192.168.1.50/").waitFor();
		await click(page, "Go to Status");
		await page.getByText(`${MARKUP}, as 192.168.1.50`).waitFor();
		const { role, mesh, time, lorawan } = await boardApi(simulation, "new")("GET", "/api/settings");
		assert.deepEqual(
			[role, mesh.nick, time.zone, lorawan.region],
			["mesh", "Ann", "Australia/Sydney", "AU915"],
		);
	},
);

for (const [name, options] of [
	["phone", PHONE],
	["phone-dark", { ...PHONE, colorScheme: "dark" }],
	["desk", DESK],
	["desk-dark", { ...DESK, colorScheme: "dark" }],
]) {
	test(`every view is clean under axe and fits the window: ${name}`, NEEDS_CHROMIUM, async (t) => {
		const simulation = await liveSimulation(t, { scenario: "lorawan" });
		const { world } = simulation;
		world.network.devices[0].queue.push(
			...["Hello", MARKUP, "Third"].map((text) => ({ hex: Buffer.from(text).toString("hex") })),
		);
		await boardApi(simulation, "sensor")("PATCH", "/api/settings", { "sensor.kind": "bme280" });
		world.run(3_000_000);
		const page = await openBoard(await openBrowser(t, options), simulation, "sensor");
		for (const view of ["Status", "Messages", "Sensors", "Display", "Settings", "System"]) {
			await page.getByRole("link", { name: view, exact: true }).click();
			await page.locator(`[aria-current=true]:text-is("${view}")`).waitFor();
			if (view === "Status") await page.getByText("Radio details").click();
			await inspect(page, `${name}-${view}`);
			assert.equal(await page.locator("img").count(), 0);
		}
		await page.getByRole("link", { name: "Status" }).click();
		const mirrored = () =>
			page.evaluate(
				"Array.from(document.querySelector('.mirror')?.getContext('2d').getImageData(0, 0, 128, 64).data.filter((_, at) => at % 4 === 0) ?? [], (red) => red >> 7).join('')",
			);
		await eventually(async () => (await mirrored()) === world.boards[0].picture().pixels.join(""));
		await click(page, "Check the link");
		await page.getByText(/dB to spare/).waitFor();
	});

	test(`so are the receiver's views and the wizard: ${name}`, NEEDS_CHROMIUM, async (t) => {
		const simulation = await liveSimulation(t, { scenario: "meter" });
		simulation.world.run(1_200_000);
		const page = await openBoard(await openBrowser(t, options), simulation, "receiver");
		for (const [view, text] of [
			["nodes", "Pair a node"],
			["meters", "Touch the chart"],
			["setup", "What is this board for?"],
		]) {
			await page.evaluate(`location.hash = "${view}"`);
			await page.getByText(text).first().waitFor();
			await inspect(page, `${name}-${view}`);
		}
	});
}

test("the page backs up, restores and installs a firmware", NEEDS_CHROMIUM, async (t) => {
	const simulation = await liveSimulation(t, { scenario: "lorawan", speed: 2 });
	const page = await openBoard(await openBrowser(t), simulation, "sensor", "system");
	const [download] = await Promise.all([page.waitForEvent("download"), click(page, "Download")]);
	const backup = readFileSync(await download.path(), "utf8").replace(
		'"interval": 60',
		'"interval": 90',
	);
	await page.getByLabel("Restore from a file").setInputFiles(file("backup.json", backup));
	await page.getByText("Uplinks: Interval changes from “60” to “90”.").waitFor();
	await inspect(page, "restore");
	assert.equal((await boardApi(simulation, "sensor")("GET", "/api/settings")).lorawan.interval, 60);
	await click(page, "Restore");
	await page.getByText("Restored.").waitFor();
	assert.equal((await boardApi(simulation, "sensor")("GET", "/api/settings")).lorawan.interval, 90);

	const install = (image) =>
		page
			.getByLabel("Install update.bin or xs_esp32.bin")
			.setInputFiles(file("xs_esp32.bin", image));
	await install(firmwareImage("ttgo-v1"));
	await page.getByText("is for the board ttgo-v1").waitFor();
	await install(firmwareImage("heltec-v2", { length: 1_700_000 }));
	await page.getByText("Installed.").waitFor();
	await eventually(() => simulation.world.boards[0].slots.running);
	await page.getByText(/^The update took: version \d/).waitFor();
	simulation.world.boards[0].powerCut();
	await page.getByLabel("Password", { exact: true }).fill(simulation.world.boards[0].password);
	await click(page, "Log in");
	await page.getByText("The last update was rolled back").waitFor();
});

test(
	"a message typed on the first board is on the fourth's page and display",
	NEEDS_CHROMIUM,
	async (t) => {
		const simulation = await liveSimulation(t, { scenario: "mesh", speed: 8 });
		simulation.world.run(120_000);
		const browser = await openBrowser(t, PHONE);
		const [first, last] = [
			await openBoard(browser, simulation, "harbour", "messages"),
			await openBoard(browser, simulation, "summit", "messages"),
		];
		const say = async (page, text, to = "") => {
			await page.getByLabel("Message", { exact: true }).fill(text);
			await page.getByLabel("To", { exact: true }).fill(to);
			await click(page, "Send");
		};
		await say(first, "Hello up there");
		await last.getByText("Hello up there").waitFor();
		await eventually(async () => shows(await simulation.screen("summit"), "Hello up there"));
		await say(last, "Only for you", "harbour");
		await last.getByText("delivered").waitFor();
		await inspect(last, "mesh");

		const workbench = await browser.newPage();
		await workbench.goto(simulation.url);
		await click(workbench, "Cut mill – quarry");
		await first.getByText("3 hops").waitFor({ state: "detached" });
		await click(workbench, "Restore mill – quarry");
		await first.getByText("3 hops").waitFor();

		await boardApi(simulation, "harbour")("PATCH", "/api/settings", {
			mesh: { guests: true },
			system: { password: "my own one" },
		});
		await first.getByLabel("Your name").fill("Visitor");
		await first.getByLabel("Message", { exact: true }).fill("We are safe");
		await click(first, "Send");
		await last.getByText("We are safe").waitFor();
		await inspect(first, "guest");
	},
);

test("the terminal is tuned from the page, and sends macros and hex", NEEDS_CHROMIUM, async (t) => {
	const simulation = await liveSimulation(t, { scenario: "lorawan", speed: 3 });
	await boardApi(simulation, "sensor")("PATCH", "/api/settings", {
		role: "terminal",
		terminal: { macros: "CQ CQ" },
	});
	const page = await openBoard(await openBrowser(t, PHONE), simulation, "sensor", "messages");
	await page.getByLabel("Preset").selectOption("custom");
	await page.getByLabel("Spreading factor").fill("10");
	await page.getByLabel("Frequency").fill("869,5");
	await click(page, "Save");
	await page.getByText("Saved.").waitFor();
	await click(page, "CQ CQ");
	await page.getByLabel("Bytes in hex").fill("c0 ff ee");
	await click(page, "Send bytes");
	await page.getByText("c0ffee").waitFor();
	// The gateway's answer to the board's first Join-Request can come before or after these.
	const sent = async () =>
		(await simulation.get("/api/air")).filter(({ frequency }) => frequency === 869_500_000);
	await eventually(async () => (await sent()).length === 2);
	assert.deepEqual(
		(await sent()).map(({ sf, hex }) => [sf, hex]),
		[
			[10, "ff4351204351"],
			[10, "c0ffee"],
		],
	);
	await inspect(page, "terminal");
});

test(
	"a timetable is typed in and uploaded, with the display beside it",
	NEEDS_CHROMIUM,
	async (t) => {
		const simulation = await liveSimulation(t, { scenario: "station", speed: 2 });
		const page = await openBoard(
			await openBrowser(t, { viewport: { width: 1000, height: 800 } }),
			simulation,
			"platform",
			"display",
		);
		const editor = page.getByRole("region", { name: "Timetable" });
		await editor
			.getByLabel("Replace it")
			.setInputFiles(file("trains.csv", "Time;Destination;Colour\n9:05;Zürich;red"));
		await click(editor, "Replace the timetable");
		await editor.getByText("Saved, without the columns Colour.").waitFor();
		await click(editor, "Add a train");
		await page.keyboard.type("25:00");
		await page.keyboard.press("Tab");
		await page.keyboard.type("Malmö\n");
		await editor.getByText('Row 2: "25:00" is not a time').waitFor();
		await editor.getByLabel("Time").last().fill("9:30 pm");
		await click(editor, "Save the timetable");
		await eventually(async () => shows(await simulation.screen("platform"), "21:30"));
		await inspect(page, "timetable");
	},
);

test(
	"the receiver's page charts and downloads the history, and pairs a sender",
	NEEDS_CHROMIUM,
	async (t) => {
		const simulation = await liveSimulation(t, { scenario: "meter" });
		simulation.world.run(3 * 3_600_000);
		const page = await openBoard(await openBrowser(t, PHONE), simulation, "receiver", "meters");
		await page.getByLabel("Range").selectOption("Six hours");
		await page.getByRole("img", { name: /Power in W/ }).waitFor();
		const [download] = await Promise.all([
			page.waitForEvent("download"),
			page.getByText("Download as CSV").click(),
		]);
		assert.ok(readFileSync(await download.path(), "utf8").split("\n").length > 1000);
		await page.getByLabel("Its id").fill("B002");
		await page.getByLabel("Name").fill(MARKUP);
		await click(page, "Pair");
		await page.getByText(/link key.*[\da-f]{32}/).waitFor();
		await page.getByRole("term").getByText(`${MARKUP} (b002)`).waitFor();
		await inspect(page, "meters");
	},
);
