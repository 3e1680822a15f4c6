// What one request, one frame and one uplink cost a joined sensor on Wi-Fi, beyond its cost at rest.
import assert from "node:assert/strict";
import { newBoard } from "../../chip/bench";
import { LONG_TEXT } from "../../chip/load";
import { scrollOffset } from "../../helpers/screen";
import { printTable } from "../table";
import { asJourney, busiestFunctions, MODEL, profileOf, rounded, symbols } from "./counting";

const REQUESTS = 20;
const UPLINKS = 5;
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

async function askOften(chip, path, headers = {}) {
	for (let count = 0; count < REQUESTS; count++)
		assert.equal((await chip.request("GET", path, undefined, headers)).status, 200);
	return REQUESTS;
}

/** XS's task alone, from half a second before each uplink until its windows have closed. */
async function uplinkRow(chip, { uplinks }) {
	const { board, world } = chip;
	const { length } = uplinks;
	const profile = board.startProfile(symbols).ofXs;
	const totals = [];
	const sentAt = [];
	const note = () => {
		if (uplinks.length > length + sentAt.length) sentAt.push(totals.length);
		totals.push(profile.instructions);
		if (sentAt.length <= UPLINKS) world.time.at(world.time.now + 500, note);
	};
	note();
	await chip.until(() => sentAt.length > UPLINKS, 2000 * UPLINKS * INTERVAL_SECONDS);
	board.endProfile();
	const costs = sentAt.slice(0, UPLINKS).map((at) => totals[at + 6] - totals[at - 2]);
	const mean = costs.reduce((sum, cost) => sum + cost) / UPLINKS;
	return [
		"An uplink with both windows",
		`${rounded(mean)} (${costs.map(rounded).join("; ")})`,
		rounded(2_400_000),
		busiestFunctions(profile),
	];
}

async function settingRow(chip) {
	const profile = chip.board.startProfile(symbols);
	let worst = { instructions: 0 };
	profile.onTurn = (turn) => {
		if (turn.instructions > worst.instructions) worst = turn;
	};
	assert.equal((await chip.patch({ "lorawan.interval": INTERVAL_SECONDS })).status, 200);
	chip.board.endProfile();
	const title = "The worst turn of a change of one setting";
	return [title, rounded(worst.instructions), rounded(1_000_000), busiestFunctions(worst)];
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
		return [title, rounded(each), target ? rounded(target) : "", busiestFunctions(profile)];
	}

	const rows = [
		await row("`GET /api/status`", 600_000, () => askOften(chip, "/api/status")),
		await row("`GET /api/schema`, as a browser asks", 500_000, () =>
			askOften(chip, "/api/schema", { "Accept-Encoding": "gzip, deflate" }),
		),
		await row("The same, uncompressed", 500_000, () => askOften(chip, "/api/schema")),
		await row("`GET /api/settings`", undefined, () => askOften(chip, "/api/settings")),
	];

	rows.push(await settingRow(chip));
	device.policy.answersUplinks = false;
	rows.push(await uplinkRow(chip, device));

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
