import assert from "node:assert/strict";
import { test } from "node:test";
import { BOARD_ADDRESS } from "../../simulator/emulator/wifi/router-services";
import { HOME_WIFI } from "../../simulator/world";
import { inspect, openBrowser } from "../helpers/browser";
import { fillInWizard, TEXT } from "../helpers/journey";
import { scrollOffset } from "../helpers/screen";
import { MODELS, newBoard } from "./bench";

for (const model of [...MODELS, "t-beam-sx1262"]) {
	test(`${model}: set up in Chromium, restarted, joined, and scrolling a downlink`, async (t) => {
		const browser = await openBrowser(t);
		const chip = await newBoard(t, model);
		const { board, world, until } = chip;
		const device = world.registerDevice("chip");
		await chip.showing("Set me up");
		await chip.showing(chip.password);
		await chip.joinAccessPoint();
		assert.deepEqual([...chip.phone.seen], [[chip.name, true]]);

		chip.keepRealTime();
		browser.setDefaultTimeout(120_000);
		const wizard = await browser.newPage();
		await wizard.goto(`http://${chip.address}/`);
		const keys = { DevEUI: device.devEui, JoinEUI: device.joinEui, AppKey: device.appKey };
		await fillInWizard(wizard, chip.password, keys, HOME_WIFI);
		await chip.online();
		await until(() => device.uplinks.length > 0);
		await wizard.close();
		assert.equal(board.starts, 1);

		await chip.powerCut();
		await chip.online();
		await chip.showing("Joined");
		const page = await browser.newPage();
		await page.goto(`http://${BOARD_ADDRESS}/`);
		await page.getByLabel("Password").fill(chip.password);
		await page.getByRole("button", { name: "Log in" }).click();
		await page.getByText(/Joined as 260b/).waitFor();
		device.queue.push({ port: 1, hex: Buffer.from(TEXT).toString("hex") });
		await page.getByRole("button", { name: "Check the link" }).click();

		const offsets = new Set();
		await until(() => {
			const offset = scrollOffset(board.picture(), TEXT);
			return offset !== undefined && offsets.add(offset).size >= 5;
		}, 180_000);
		await inspect(page, `${model}-status`);
		await page.getByRole("link", { name: "Messages" }).click();
		await page.getByText(TEXT).waitFor();
		assert.deepEqual([board.starts, device.refusals], [2, []]);
	});
}
