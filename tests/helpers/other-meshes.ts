import { line, meshOf } from "./mesh";

/** A lone client of Meshtastic or MeshCore, and a way to put a frame on its air. `other` has another address. */
export function clientOn(network, settings = {}, { other = false } = {}) {
	const all = { "mesh.network": network, "mesh.nick": "Jörg", ...settings };
	const { world, nodes } = meshOf(other ? line(2) : [], { settings: all });
	const node = nodes.at(-1);
	world.air.setLink("n0", "n1", undefined);
	return {
		...node,
		/** The frame that this message becomes. */
		frameOf(text, to?) {
			const count = node.sent().length;
			node.say(text, to);
			world.runUntil(() => node.sent().length > count);
			return Buffer.from(node.sent()[count].bytes);
		},
		/** The next frame that it sends by itself. */
		nextFrame(limit?) {
			const count = node.sent().length;
			world.runUntil(() => node.sent().length > count, limit);
			return Buffer.from(node.sent()[count].bytes);
		},
		/** Their preambles are longer than the 100 ms that `hear` allows a frame. */
		receive(bytes) {
			world.runUntil(() => !(node.sent().at(-1)?.end + 50 > world.time.now));
			const timing = { start: world.time.now, end: world.time.now + 600 };
			world.air.transmitBeside(node.board.id, {
				...node.board.radioFormat,
				...timing,
				power: 14,
				bytes: [...bytes],
			});
			world.run(700);
		},
		lines: () =>
			node.messages().map((one) => `${one.private ? "private " : ""}${one.from}: ${one.text}`),
	};
}
