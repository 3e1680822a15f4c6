import assert from "node:assert/strict";
import { test } from "node:test";
import { FAST_FRAME_MS } from "../../simulator/emulator/wifi/air";
import { MODELS } from "./bench";
import { busyBoard, HEAP_AT_LOWEST, heapAtRest, SLOW_FRAME_MS, useThePage } from "./load";

const REQUESTS = 5000;
/** A turn of the page is the display's greatest load. */
const PAGES_TURNING = { "display.message": "Hello", "display.advance": 5 };
/** Less than a byte for every ten requests. The heap's figure varies with what Wi-Fi is sending. */
const HEAP_TOLERANCE = 500;

for (const [link, frameMs] of Object.entries({ fast: FAST_FRAME_MS, slow: SLOW_FRAME_MS })) {
	test(`${REQUESTS} requests, six at a time on a ${link} link, leave the heap as it was`, async (t) => {
		const chip = await busyBoard(t, MODELS[0], PAGES_TURNING);
		const { board } = chip;
		const { starts } = board;
		const before = await heapAtRest(chip);
		board.wifi.frameMs = frameMs;
		await useThePage(chip, 6, (count) => count < REQUESTS);
		board.wifi.frameMs = FAST_FRAME_MS;
		const after = await heapAtRest(chip);
		t.diagnostic(`free ${before.free} and then ${after.free}, lowest ${after.lowest}`);
		assert.equal(board.starts, starts);
		assert.ok(after.free > before.free - HEAP_TOLERANCE);
		assert.ok(after.lowest >= HEAP_AT_LOWEST);
	});
}
