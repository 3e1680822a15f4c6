import assert from "node:assert/strict";
import { test } from "node:test";
import { MODELS, newBoard } from "./bench";

/** Makes the firmware wait for good inside a call to the SDK. Gives the ms until it is back. */
async function hang({ board, world, start }) {
	const began = world.time.now;
	await start(() => board.jamSpi(), 120_000);
	return world.time.now - began;
}

for (const model of MODELS) {
	test(`${model}: it starts with Wi-Fi saved, and without the router`, async (t) => {
		const chip = await newBoard(t, model);
		const device = await chip.setUpDevice();
		await chip.start(() => chip.request("POST", "/api/restart"));
		await chip.online();
		assert.equal((await chip.status()).lastRestart.cause, "restart");

		chip.router.isOn = false;
		chip.phone.seen.clear();
		await chip.powerCut();
		const uplinks = device.uplinks.length;
		await chip.until(() => chip.phone.seen.size > 0, 120_000);
		await chip.joinAccessPoint();
		assert.deepEqual([...chip.phone.seen], [[chip.name, true]]);
		assert.equal((await chip.status()).lastRestart.cause, "power");
		await chip.until(() => device.uplinks.length > uplinks, 120_000);

		chip.router.isOn = true;
		await chip.until(() => chip.board.console.includes("Wi-Fi: connected"), 400_000);
		assert.equal(chip.board.starts, 4);
	});

	test(`${model}: the watchdog ends a hang within 20 s, and three lead to safe mode`, async (t) => {
		const chip = await newBoard(t, model);
		const { board } = chip;
		await chip.setUp({ role: "terminal", "lorawan.region": "EU868" });
		const hangAtSending = async () => {
			const back = hang(chip);
			board.type("Hello\r");
			const ms = await back;
			await chip.online();
			return ms;
		};
		const ms = await hangAtSending();
		t.diagnostic(`back after ${Math.round(ms)} ms`);
		assert.ok(ms < 20_000, `${ms}`);
		const { lastRestart, safeMode } = await chip.status();
		assert.deepEqual([lastRestart.cause, safeMode], ["watchdog", false]);
		assert.ok((await chip.get("/api/log")).some(({ text }) => text === lastRestart.message));

		await hangAtSending();
		await hangAtSending();
		assert.equal((await chip.status()).safeMode, true);
		assert.equal((await chip.request("GET", "/")).status, 200);
		await chip.start(() => chip.request("POST", "/api/restart"));
		await chip.online();
		assert.equal((await chip.status()).safeMode, false);
	});
}
