// Prints the tables of `npm run bench -- chip`. PARTS picks some of them, as in PARTS=work,sleep.

import { measureSleep } from "./sleep";
import { measureTurns } from "./turns";
import { measureWork } from "./work";

const PARTS = { work: measureWork, sleep: measureSleep, turns: measureTurns };

for (const name of process.env.PARTS?.split(",") ?? Object.keys(PARTS)) {
	if (!Object.hasOwn(PARTS, name))
		throw new Error(`PARTS takes ${Object.keys(PARTS).join(", ")}, and not ${name}`);
	await PARTS[name]();
}
