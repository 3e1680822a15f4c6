import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect, NEEDS_CHROMIUM, openBoard, openBrowser } from "../helpers/browser";
import { liveSimulation } from "../helpers/live";
import { modulesOn } from "../helpers/rig";

/** The files of a meter that drew 10 kWh and its day's number, and fed in 4, each day of ten weeks. */
function tenWeeks() {
	const { addToTotals, board } = modulesOn(`export * from "signalbox/meter/totals";`);
	let [drawn, fed] = [0, 0];
	for (let time = Date.UTC(2025, 10, 1, 12); time < Date.UTC(2026, 0, 15); time += 86_400_000) {
		const energy = [drawn, drawn + 10_000 + 1000 * new Date(time).getUTCDate()];
		const exported = [fed, fed + 4000];
		addToTotals(0xa001, { time: time / 1000, step: 60, energy, exported }, { standard: 0 });
		[drawn, fed] = [energy[1], exported[1]];
	}
	return ["", "0", "open-a001"]
		.map((name) => `/signalbox/days/${name}`)
		.map((key) => [key, board.flash.get(key)]);
}

for (const width of [360, 1100]) {
	test(`the page shows kWh a day and a month at ${width} px`, NEEDS_CHROMIUM, async (t) => {
		const simulation = await liveSimulation(t, { scenario: "meter" });
		const { flash } = simulation.world.boards.find(({ id }) => id === "receiver");
		for (const [key, bytes] of tenWeeks()) flash.set(key, bytes);
		const browser = await openBrowser(t, { viewport: { width, height: 800 }, locale: "en-GB" });
		const page = await openBoard(browser, simulation, "receiver", "meters");
		const cells = (card, name) =>
			page.getByRole("region", { name: card }).getByRole("row", { name }).getByRole("cell");
		await cells("kWh a month", /Dec 2025/)
			.first()
			.waitFor();
		assert.deepEqual(await cells("kWh a month", /Dec 2025/).allTextContents(), [
			"Dec 2025",
			"806.0",
			"124.0",
		]);
		await inspect(page, `meter-totals-${width}`);
		await page.getByRole("combobox", { name: "Month" }).selectOption("Nov 2025");
		assert.deepEqual(await cells("kWh a day", /Sun 30/).allTextContents(), [
			"Sun 30",
			"40.00",
			"4.00",
		]);
	});
}
