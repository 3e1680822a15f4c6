import assert from "node:assert/strict";
import { test } from "node:test";
import { WIRINGS } from "../../simulator/chips/wiring";
import { MODELS } from "./bench";
import { sleepingSensor } from "./wakes";

/** The LilyGO T3 has no button, so another board with 4 MB of flash is woken by one. */
for (const model of [...MODELS, "t-beam-sx1262"]) {
	test(`${model}: it sleeps, and waking it loses nothing`, async (t) => {
		const chip = await sleepingSensor(t, model);
		const { board, device, until, nextReport } = chip;
		const { devAddr } = device.session;
		let { starts } = board;
		await nextReport();
		await nextReport();
		assert.equal(board.starts, starts + 2);

		await chip.setReceiveDelay(5);
		t.diagnostic(`awake for ${board.awakeMs.toFixed(0)} ms, with a receive delay of 5 s`);
		assert.ok(board.lightSleepMs > 5000 && board.awakeMs < 400, `${board.awakeMs}`);
		for (const window of [1, 2]) {
			device.policy.window = window;
			device.queue.push({ port: 9, hex: "01", confirmed: true });
			await nextReport();
			if (!device.uplinks.at(-1).ack) await nextReport();
			assert.ok(device.uplinks.at(-1).ack, `a downlink in RX${window}, after light sleep`);
		}
		assert.deepEqual([device.session.devAddr, device.refusals], [devAddr, []]);
		if (WIRINGS[model].button === undefined) return;

		({ starts } = board);
		await chip.start(() => board.pressButton(80));
		await chip.online();
		// Longer than the hold that erases everything.
		await chip.pass(15_000);
		const { lastRestart, lorawan, display } = await chip.status();
		assert.deepEqual([lastRestart.cause, lorawan.state], ["sleep", "joined"]);
		assert.equal(board.starts, starts + 1);
		board.pressButton(80);
		await until(async () => (await chip.status()).display.page !== display.page, 3000);
	});
}

test("a press of the button in light sleep wakes the board for its owner", async (t) => {
	const chip = await sleepingSensor(t, MODELS[0]);
	const { board, device, world } = chip;
	const uplinks = device.uplinks.length;
	// Set from within the world, since the exchange passes in moments of real time.
	const pressAfterUplink = () => {
		const hasSent = device.uplinks.length > uplinks;
		world.time.at(world.time.now + 200, hasSent ? () => board.pressButton(80) : pressAfterUplink);
	};
	await chip.start(pressAfterUplink, 100_000);
	await chip.online();
	assert.equal((await chip.status()).lastRestart.cause, "restart");
});
