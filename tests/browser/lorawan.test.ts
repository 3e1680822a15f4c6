import assert from "node:assert/strict";
import { test } from "node:test";
import { inspect, NEEDS_CHROMIUM, openBoard, openBrowser } from "../helpers/browser";
import { liveSimulation } from "../helpers/live";
import { GEN_APP_KEY, groupFor, SETUP_PORT, transferRequest } from "../helpers/packages";

test(
	"class B and files by radio are switched on, and the status follows them",
	NEEDS_CHROMIUM,
	async (t) => {
		const simulation = await liveSimulation(t, { scenario: "lorawan", speed: 40 });
		const [device] = simulation.world.network.devices;
		const browser = await openBrowser(t, { viewport: { width: 360, height: 740 } });
		const page = await openBoard(browser, simulation, "sensor", "settings");
		await page.getByText(/The Things Network allows 30 s/).waitFor();
		await page.locator("details").evaluateAll((all) => {
			for (const details of all) details.open = true;
		});
		await page.getByLabel("Class", { exact: true }).selectOption("B");
		await page.getByLabel("Seconds between ping slots").selectOption("4");
		await page.getByLabel("Multicast and files by radio").selectOption("2.0.0");
		await page.getByLabel("GenAppKey", { exact: true }).fill(GEN_APP_KEY);
		await inspect(page, "lorawan-settings");
		await page.getByRole("button", { name: /^Save/ }).click();
		await page.getByText(/^Saved/).waitFor();

		device.queue.push(
			{ port: SETUP_PORT, hex: groupFor(device).request },
			{ port: 201, hex: transferRequest(device, Buffer.alloc(4000), 100) },
		);
		await page.getByRole("navigation").getByRole("link", { name: "Status" }).click();
		for (const text of ["Heard", "01ab23cd", "0 of 40 fragments"])
			await page.getByText(text, { exact: true }).waitFor({ timeout: 90_000 });
		await inspect(page, "lorawan-status");
		assert.equal(device.session.pings.periodicity, 2);
	},
);
