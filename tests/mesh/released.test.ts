import assert from "node:assert/strict";
import { test } from "node:test";
import { line, meshOf } from "../helpers/mesh";
import { NEEDS_RELEASE } from "../helpers/released";

const MINUTE = 60_000;

for (const [name, settings] of [
	["in the clear", {}],
	["under a key", { "mesh.key": "7a".repeat(16) }],
]) {
	test(
		`nodes of the first release chat with today's, and relay for them, ${name}`,
		NEEDS_RELEASE,
		() => {
			for (const released of [[0, 4], [1, 3], [2], [0, 1]]) {
				const { world, nodes } = meshOf(line(5), { settings, released });
				world.run(5 * MINUTE);
				// Only today's firmware names its network.
				assert.deepEqual(
					nodes.flatMap((node, at) => (node.status().mesh.network ? [] : [at])),
					released,
				);
				for (const [at, node] of nodes.entries()) {
					node.say(`all from ${at}`);
					world.run(MINUTE);
					node.say(`one from ${at}`, nodes[(at + 3) % 5].address);
					world.run(3 * MINUTE);
				}
				for (const [at, node] of nodes.entries()) {
					const broadcasts = [0, 1, 2, 3, 4].flatMap((from) =>
						from === at ? [] : `all from ${from}`,
					);
					assert.deepEqual(
						node.heard().sort(),
						[...broadcasts, `one from ${(at + 2) % 5}`],
						`n${at}, with ${released} released`,
					);
					assert.ok(node.messages().some(({ state }) => state === "delivered"));
					const { mesh, diagnosis } = node.status();
					assert.deepEqual([mesh.routes, mesh.malformed > 50, diagnosis], [4, false, []]);
				}
			}
		},
	);
}
