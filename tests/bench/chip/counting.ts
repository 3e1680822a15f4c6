import { join } from "node:path";
import { Symbols } from "../../../simulator/emulator/profile";
import { imageFolder } from "../../../tools/sdk/image";
import { MODELS } from "../../chip/bench";

export const [MODEL] = MODELS;
export const symbols = new Symbols(join(imageFolder(MODEL), "app.elf"));
const NAMED_FUNCTIONS = Number(process.env.FUNCTIONS ?? 4);

/** Gives `use` what a journey has from its test, and cleans up after it. */
export async function asJourney(use) {
	const cleanUps = [];
	try {
		return await use({ after: (cleanUp) => cleanUps.push(cleanUp) });
	} finally {
		for (const cleanUp of cleanUps) await cleanUp();
	}
}

/** The profile of all that the chip does meanwhile, and the ms that it takes. */
export async function profileOf({ board, world }, action, names = symbols) {
	const startedAt = world.time.now;
	const profile = board.startProfile(names);
	await action();
	board.endProfile();
	return Object.assign(profile, { ms: world.time.now - startedAt });
}

export const rounded = (count) => Number(count.toPrecision(3)).toLocaleString("en");

export function busiestFunctions({ places, instructions }, names = symbols) {
	return names
		.ranking(places)
		.slice(0, NAMED_FUNCTIONS)
		.map(([name, count]) => `${name} ${Math.round((100 * count) / instructions)} %`)
		.join(", ");
}
