// What one request, one frame and one uplink cost a joined sensor on Wi-Fi, beyond its cost at rest.
import assert from "node:assert/strict";
import { newBoard } from "../../chip/bench";
import { LONG_TEXT } from "../../chip/load";
import { scrollOffset } from "../../helpers/screen";
import { printTable } from "../table";
import { asJourney, busiestFunctions, MODEL, profileOf, rounded } from "./counting";

const REQUESTS = 10;
const SCROLLING_MS = 3000;
const LOOK_MS = 10;
const INTERVAL_SECONDS = 60;

async function countFrames({ board, world, pass }) {
	const offsets = new Set();
	const end = world.time.now + SCROLLING_MS;
	for (let at = world.time.now; at < end; at += LOOK_MS)
		world.time.at(at, () => offsets.add(scrollOffset(board.picture(), LONG_TEXT)));
	await pass(SCROLLING_MS);
	assert.ok(offsets.size > 10, "the text does not scroll");
	return offsets.size;
}

async function askOften(chip, path) {
	for (let count = 0; count < REQUESTS; count++)
		assert.equal((await chip.request("GET", path)).status, 200);
	return REQUESTS;
}

async function measureOn(t) {
	const chip = await newBoard(t, MODEL);
	const device = await chip.setUpDevice({
		"display.message": LONG_TEXT,
		"display.on": false,
		"lorawan.interval": 86_400,
	});
	await chip.pass(10_000);
	const rest = await profileOf(chip, () => chip.pass(5000));

	async function row(title, target, action) {
		let times = 0;
		const profile = await profileOf(chip, async () => {
			times = await action();
		});
		const each = (profile.instructions - (rest.instructions * profile.ms) / rest.ms) / times;
		return [title, rounded(each), rounded(target), busiestFunctions(profile)];
	}

	const rows = [
		await row("`GET /api/status`", 600_000, () => askOften(chip, "/api/status")),
		await row("`GET /api/schema`", 500_000, () => askOften(chip, "/api/schema")),
	];

	await chip.patch({ "lorawan.interval": INTERVAL_SECONDS });
	device.policy.answersUplinks = false;
	// The interval varies by a twentieth either way.
	await chip.pass(900 * INTERVAL_SECONDS);
	rows.push(
		await row("An uplink with both windows", 2_400_000, async () => {
			const { length } = device.uplinks;
			await chip.until(() => device.uplinks.length > length);
			await chip.pass(3000);
			return 1;
		}),
	);

	await chip.patch({ "display.on": true, "lorawan.interval": 86_400 });
	await chip.request("POST", "/api/display", { page: "Message" });
	await chip.pass(3000);
	rows.push(await row("A marquee's frame", 110_000, () => countFrames(chip)));
	return rows;
}

export async function measureWork() {
	const rows = await asJourney(measureOn);
	printTable("Instructions on the image", [["Work", "Instructions", "Target", "Most in"], ...rows]);
}
