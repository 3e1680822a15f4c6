import { World } from "../../simulator/world";
import { releasedEngine } from "./released";
import { rigFor } from "./rig";

export const line = (count) => Array.from({ length: count - 1 }, (_, at) => [at, at + 1]);

/** Each node hears the four next to it. */
export function grid(side) {
	return Array.from({ length: side * side }, (_, at) => [
		...((at + 1) % side ? [[at, at + 1]] : []),
		...(at + side < side * side ? [[at, at + side]] : []),
	]).flat();
}

/** Each node hears all the others. */
export const room = (count) =>
	Array.from({ length: count }, (_, a) => Array.from({ length: a }, (_, b) => [b, a])).flat();

/**
 * Mesh nodes that hear each other over these links alone, and start within ten seconds. Those
 * listed in `released` run the firmware of the first release.
 */
export function meshOf(
	links,
	{ seed = 1, loss = 0, settings = {}, models = [], released = [] } = {},
) {
	const world = new World(seed);
	const count = Math.max(0, ...links.flat()) + 1;
	const common = { role: "mesh", "lorawan.region": "EU868", "display.on": false };
	world.air.defaultLink = undefined;
	for (const [a, b] of links) world.air.setLink(`n${a}`, `n${b}`, { loss });
	const nodes = Array.from({ length: count }, (_, at) => {
		const own = typeof settings === "function" ? settings(at) : settings;
		const rig = rigFor(world, {
			id: `n${at}`,
			model: models[at],
			...(released.includes(at) && { engine: releasedEngine(models[at]) }),
			settings: { ...common, "mesh.nick": `n${at}`, ...own },
		});
		world.run(100 + (10_000 / count) * world.random.fraction());
		return {
			...rig,
			address: rig.status().mesh?.address,
			say: (text, to) => rig.request("POST", "/api/messages", { text, to }),
			routes: () => rig.request("GET", "/api/mesh").json,
			heard: () =>
				rig
					.messages()
					.filter(({ state }) => state === "received")
					.map(({ text }) => text),
			/** A foreign radio beside it sends this. */
			hear(bytes, format = {}) {
				const { radioFormat } = rig.board;
				world.runUntil(() => !(rig.sent().at(-1)?.end + 50 > world.time.now));
				const timing = { start: world.time.now, end: world.time.now + 100 };
				world.air.transmitBeside(rig.board.id, {
					...radioFormat,
					...format,
					...timing,
					power: 14,
					bytes: [...bytes],
				});
				world.run(150);
			},
		};
	});
	return { world, nodes };
}
