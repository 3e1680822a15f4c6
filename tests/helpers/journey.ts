import assert from "node:assert/strict";
import { eventually } from "./live";
import { scrollOffset, shows } from "./screen";

const TEXT = "Grüße from the network: this line is too wide for the panel";

/** The main job, as a person does it: from a new board to a downlink scrolling on its display. */
export async function setUpAndReceive(browser, simulation, id) {
	const workbench = await browser.newPage();
	await workbench.goto(simulation.url);
	const boardCard = workbench.locator(`#board-${id}`);
	const deviceCard = workbench.locator(`#device-${id}`);
	const fact = (card, label) => card.locator(`dt:text-is("${label}") + dd`).innerText();
	const password = await fact(boardCard, "Password");
	const keys = {};
	for (const label of ["DevEUI", "JoinEUI", "AppKey"]) keys[label] = await fact(deviceCard, label);

	await eventually(async () => {
		const picture = await simulation.screen(id);
		return shows(picture, `Password ${password}`) && shows(picture, "Set me up");
	});
	assert.deepEqual(
		(await simulation.get("/api/air")).filter(({ from }) => from === id),
		[],
	);

	const [page] = await Promise.all([
		browser.waitForEvent("page"),
		boardCard.getByRole("link").click(),
	]);
	await page.getByLabel("Password").fill(password);
	await page.getByRole("button", { name: "Log in" }).click();

	const sensor = page.getByRole("form", { name: "Sensor" });
	await sensor.getByLabel("Interval").fill("20");
	await sensor.getByRole("button", { name: "Save" }).click();
	await sensor.getByText("Saved.").waitFor();

	const form = page.getByRole("form", { name: "LoRaWAN" });
	await form.getByLabel("Region").selectOption("EU868");
	for (const [label, value] of Object.entries(keys))
		await form.getByLabel(label, { exact: true }).fill(value);
	await form.getByLabel("DevEUI").fill(keys.DevEUI.slice(2));
	await form.getByRole("button", { name: "Save" }).click();
	await form.getByText("DevEUI has 14 hex digits; it needs 16").waitFor();
	await form.getByLabel("DevEUI").fill(keys.DevEUI.toUpperCase());
	await form.getByRole("button", { name: "Save" }).click();

	await page.getByText(/Joined as 260b/).waitFor();
	await eventually(async () => shows(await simulation.screen(id), "Joined"));

	await workbench.bringToFront();
	await deviceCard.getByText("FCnt 0, port 1").waitFor();
	await deviceCard.getByLabel("Downlink").fill(TEXT);
	await deviceCard.getByRole("button", { name: "Queue" }).click();
	await workbench.close();

	const offsets = new Set();
	await eventually(async () => {
		const offset = scrollOffset(await simulation.screen(id), TEXT);
		return offset !== undefined && offsets.add(offset).size >= 5;
	});
	await page.locator("#status").getByText(TEXT).waitFor();
	return page;
}
