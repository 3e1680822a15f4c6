import { Random } from "../../simulator/random";
import { FRAGMENT_PORT, fleetBoard, fragmentsOf } from "../helpers/fleet";

/**
 * Sends a block by multicast with 20 % redundancy over an air that loses 10 %. The power is cut while
 * each of the fragments in `cuts`, given as shares of the block's own, is written.
 */
export function lossyTransfer({
	length,
	size = 200,
	version = 2,
	seed = 1,
	cuts = [],
	...options
}) {
	const { onStart = (_) => {}, pause = 3000, ...boardOptions } = options;
	const rig = fleetBoard({ version, seed, settings: { "lorawan.interval": 600 }, ...boardOptions });
	const { world, board } = rig;
	const file = new Random(seed).bytes(length);
	const fragments = fragmentsOf(file, size, 0.2, version);
	const cutAt = cuts.map((share) => Math.floor((share * length) / size));
	onStart(rig);
	const group = rig.prepare(file, size, { timeout: 15 });
	world.air.setLink("gateway", board.id, { loss: 0.1 });
	for (const [index, hex] of fragments.entries()) {
		if (cutAt.includes(index)) {
			board.slots.spare.onWrite = (_, written) => {
				if (written < size) return;
				board.slots.spare.onWrite = undefined;
				board.powerCut(2000);
			};
		}
		group.send(FRAGMENT_PORT, hex);
		world.run(pause);
	}
	world.run(60_000);
	const isWhole = board.slots.spare.bytes.subarray(0, length).equals(file);
	return { ...rig, isWhole: isWhole && rig.transfer().missing === 0 };
}
