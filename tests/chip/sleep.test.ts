import assert from "node:assert/strict";
import { test } from "node:test";
import { WIRINGS } from "../../simulator/chips/wiring";
import { MODELS, newBoard } from "./bench";

/** The LilyGO T3 has no button, so another board with 4 MB of flash is woken by one. */
for (const model of [...MODELS, "t-beam-sx1262"]) {
	test(`${model}: it sleeps, and waking it loses nothing`, async (t) => {
		const chip = await newBoard(t, model);
		const { board, until } = chip;
		const device = await chip.setUpDevice({ "power.sleep": true });
		const { devAddr } = device.session;
		await until(() => board.asleep, 240_000);
		const [uplinks, starts] = [device.uplinks.length, board.starts];
		await until(() => device.uplinks.length === uplinks + 2 && board.asleep, 200_000);
		assert.equal(board.starts, starts + 2);
		assert.deepEqual([device.session.devAddr, device.refusals], [devAddr, []]);
		if (WIRINGS[model].button === undefined) return;

		await chip.start(() => board.pressButton(80));
		await chip.online();
		// Longer than the hold that erases everything.
		await chip.pass(15_000);
		const { lastRestart, lorawan, display } = await chip.status();
		assert.deepEqual([lastRestart.cause, lorawan.state], ["sleep", "joined"]);
		assert.equal(board.starts, starts + 3);
		board.pressButton(80);
		await until(async () => (await chip.status()).display.page !== display.page, 3000);
	});
}
