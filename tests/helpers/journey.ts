import assert from "node:assert/strict";
import { eventually } from "./live";
import { scrollOffset, shows } from "./screen";
import { person } from "./wizard";

export const TEXT = "Grüße from the network: this line is too wide for the panel";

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
		return shows(picture, password) && shows(picture, "Set me up");
	});
	assert.deepEqual(
		(await simulation.get("/api/air")).filter(({ from }) => from === id),
		[],
	);

	const [page] = await Promise.all([
		browser.waitForEvent("page"),
		boardCard.getByRole("link").click(),
	]);
	await fillInWizard(page, password, keys);

	await page.getByText(/Joined as 260b/).waitFor();
	await eventually(async () => shows(await simulation.screen(id), "Joined"));

	await workbench.bringToFront();
	await deviceCard.getByText("FCnt 0, port 1").waitFor();
	await deviceCard.getByLabel("Downlink").fill(TEXT);
	await deviceCard.getByRole("button", { name: "Queue" }).click();
	await workbench.close();
	await page.getByRole("button", { name: "Check the link" }).click();

	const offsets = new Set();
	await eventually(async () => {
		const offset = scrollOffset(await simulation.screen(id), TEXT);
		return offset !== undefined && offsets.add(offset).size >= 5;
	});
	await page.getByRole("link", { name: "Messages" }).click();
	await page.getByText(TEXT).waitFor();
	return page;
}

/** Logs in to a new board and sets it up as a LoRaWAN sensor, with one mistake on the way. */
export async function fillInWizard(page, password, keys, wifi?) {
	const owner = person(page);
	await owner.logIn(password);
	await owner.goal("A sensor on LoRaWAN");
	await owner.choose("Region", "EU868");
	for (const step of ["Where the board is", "Sensor 1", "Power"]) await owner.next(step);
	await owner.valueOf("DevEUI");
	for (const [label, value] of Object.entries(keys)) await owner.type(label, value);
	await owner.type("DevEUI", keys.DevEUI.slice(2));
	await owner.next("LoRaWAN");
	await page.getByText("DevEUI has 14 hex digits; it needs 16").waitFor();
	// As an LMIC sketch has it.
	const reversed = keys.DevEUI.match(/../g).reverse();
	await owner.type("DevEUI", `{ ${reversed.map((byte) => `0x${byte}`).join(", ")} }`);
	await page.getByRole("button", { name: "Reverse bytes" }).first().click();
	await owner.next("LoRaWAN");
	if (wifi) {
		await owner.type("Network name", wifi.ssid);
		await owner.type("Network password", wifi.password);
	}
	await owner.next("Wi-Fi");
	await page.getByText("The board has joined the network.").waitFor({ timeout: 120_000 });
	await owner.click("Go to Status");
}
