import { test } from "node:test";
import { openBrowser } from "../helpers/browser";
import { setUpAndReceive } from "../helpers/journey";
import { liveSimulation } from "../helpers/live";
import { AIR_PORT, runOnDesktop } from "./desktop";

test("on real XS and Piu, a new board is set up, joins and scrolls a downlink", async (t) => {
	const simulation = await liveSimulation(t, { scenario: "factory", airPort: AIR_PORT });
	const session = await runOnDesktop(t, "signalbox");
	await session.until(
		() => simulation.bench.boards.find(({ board }) => board.id === "desktop")?.board.password,
	);
	await setUpAndReceive(await openBrowser(t), simulation, "desktop").catch((error) => {
		throw new Error(`${error.stack}\n${session.log}`);
	});
});
