import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { inspect, NEEDS_CHROMIUM, openBoard, openBrowser } from "../helpers/browser";
import { CARD_MODULE } from "../helpers/card";
import { boardApi, liveSimulation } from "../helpers/live";

test(
	"the page leads to a day's file, and says when the card is pulled",
	NEEDS_CHROMIUM,
	async (t) => {
		const simulation = await liveSimulation(t, { scenario: "lorawan", speed: 5 });
		const [{ id, parts }] = simulation.world.boards;
		await boardApi(simulation, id)("PATCH", "/api/settings", CARD_MODULE);
		await sleep(1000);
		for (const day of ["2026-01-14", "2026-01-15"])
			parts.card.files.set(`signalbox/chat/2026/${day}.csv`, Buffer.from(`${day}\r\n`.repeat(200)));
		const browser = await openBrowser(t, { viewport: { width: 360, height: 800 } });
		const page = await openBoard(browser, simulation, id, "system");
		for (const name of ["chat", "2026"])
			await page.getByRole("button", { name, exact: true }).click();
		const newest = page.getByRole("link", { name: ".csv" }).first();
		const [download] = await Promise.all([page.waitForEvent("download"), newest.click()]);
		assert.equal(download.suggestedFilename(), "chat-2026-01-15.csv");
		assert.equal(readFileSync(await download.path(), "utf8"), "2026-01-15\r\n".repeat(200));
		await inspect(page, "card");
		parts.card = undefined;
		await page.getByText("microSD: no card answers").waitFor();
		assert.equal(await newest.isVisible(), false);
	},
);
