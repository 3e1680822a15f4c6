// The worst turn of each role, while the page is used and a text scrolls.
import { busyBoard, EACH_ROLE, restartWith, useThePage } from "../../chip/load";
import { printTable } from "../table";
import { asJourney, busiestFunctions, MODEL, profileOf, rounded } from "./counting";

const STARTING_MS = 5000;
const WATCHED_MS = 10_000;

async function measureOn(t) {
	const chip = await busyBoard(t, MODEL);
	const rows = [];
	for (const settings of EACH_ROLE) {
		await restartWith(chip, settings);
		await chip.online();
		await chip.pass(STARTING_MS);
		const end = chip.world.time.now + WATCHED_MS;
		const { worstTurn } = await profileOf(chip, () =>
			useThePage(chip, 1, () => chip.world.time.now < end),
		);
		const name = [settings.role, settings.mesh?.network ?? settings.sensor?.link ?? []].flat();
		rows.push([name.join(" on "), rounded(worstTurn.instructions), busiestFunctions(worstTurn)]);
	}
	return rows;
}

export async function measureTurns() {
	printTable("The worst turn on the image, against a target of 1,000,000", [
		["Role", "Instructions", "Most in"],
		...(await asJourney(measureOn)),
	]);
}
