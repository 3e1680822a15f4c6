import { test } from "node:test";
import { NEEDS_CHROMIUM, openBrowser } from "../helpers/browser";
import { setUpAndReceive } from "../helpers/journey";
import { liveSimulation } from "../helpers/live";

test(
	"a new board is set up in a browser, joins and scrolls a downlink",
	NEEDS_CHROMIUM,
	async (t) => {
		const simulation = await liveSimulation(t, { scenario: "factory", speed: 4 });
		await setUpAndReceive(await openBrowser(t), simulation, "new");
	},
);

test("the page names a missing radio and display", NEEDS_CHROMIUM, async (t) => {
	const simulation = await liveSimulation(t, { scenario: "factory" });
	const [board] = simulation.world.boards;
	Object.assign(board.parts, { radio: false, panel: false });
	board.powerCut();

	const page = await (await openBrowser(t)).newPage();
	await page.goto(simulation.bench.boards[0].url);
	await page.getByLabel("Password").fill(board.password);
	await page.keyboard.press("Enter");
	await page.getByRole("alert").getByText("radio: no SX127x answers on SPI").waitFor();
	await page.getByRole("alert").getByText("display: no SSD1306 answers on I²C").waitFor();
});
