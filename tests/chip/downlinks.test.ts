import assert from "node:assert/strict";
import { test } from "node:test";
import { scrollOffset } from "../helpers/screen";
import { MODELS } from "./bench";
import { busyBoard, LONG_TEXT, useThePage } from "./load";

const DOWNLINKS = 100;
/** The second window has closed by then. */
const EXCHANGE_MS = 4000;

// US915 has the shortest symbols, and no duty cycle to wait for. Each downlink answers a link check.
test("every downlink arrives while the page is used and the display scrolls", async (t) => {
	const chip = await busyBoard(t, MODELS[0], {
		"lorawan.region": "US915",
		"lorawan.interval": 86_400,
	});
	const { board, device, until } = chip;
	const { starts } = board;
	const [missed, offsets] = [[], new Set()];
	const isAnswered = async () => (await chip.status()).lorawan.linkCheck;
	let number = 0;
	const requests = useThePage(chip, 2, () => number < DOWNLINKS);
	for (; number < DOWNLINKS; number++) {
		const last = device.uplinks.at(-1);
		device.policy.window = number % 2 === 0 ? 1 : 2;
		assert.equal((await chip.request("POST", "/api/lorawan/check")).status, 204);
		await until(() => device.uplinks.at(-1) !== last);
		const end = chip.world.time.now + EXCHANGE_MS;
		await until(async () => chip.world.time.now > end || (await isAnswered()));
		if (!(await isAnswered())) missed.push(number);
		offsets.add(scrollOffset(board.picture(), LONG_TEXT));
	}
	t.diagnostic(`${DOWNLINKS - missed.length} of ${DOWNLINKS}, with ${await requests} requests`);
	assert.deepEqual([missed, board.starts], [[], starts]);
	assert.ok(offsets.size > DOWNLINKS / 2, `the text was seen in ${offsets.size} places`);
});
