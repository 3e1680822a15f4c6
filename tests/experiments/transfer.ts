import { Random } from "../../simulator/random";
import { fleetBoard } from "../helpers/fleet";
import { FRAGMENT_PORT, fragmentsOf } from "../helpers/packages";
import { onXs } from "../sdk/lockstep/engine";

/** Between fragments, for a duty cycle of 10 % at DR5. */
const PAUSE_MS = 3000;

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
	const { onStart = () => {}, onEnd = () => {}, ...boardOptions } = options;
	const rig = fleetBoard({ version, seed, settings: { "lorawan.interval": 600 }, ...boardOptions });
	const { world, board } = rig;
	const file = new Random(seed).bytes(length);
	const fragments = fragmentsOf(file, size, 0.2, version);
	const cutAt = cuts.map((share) => Math.floor((share * length) / size));
	onStart();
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
		world.run(PAUSE_MS);
	}
	world.run(60_000);
	onEnd();
	const isWhole = board.slots.spare.bytes.subarray(0, length).equals(file);
	return { ...rig, isWhole: isWhole && rig.transfer().missing === 0 };
}

/** The most that a block's transfer adds to the heap of a board with the packages off, and its worst turn. */
export function transferOnXs(options) {
	const peakOf = (probe) => {
		const seen = { bytes: 0, turn: 0 };
		probe.onHeap = ({ bytes }) => {
			seen.bytes = Math.max(seen.bytes, bytes);
		};
		probe.onTurn = ({ instructions, calls }) => {
			// The turns that start the firmware and the role are not held to the budget.
			if (calls.includes("keep")) return;
			seen.turn = Math.max(seen.turn, Math.round(instructions));
		};
		return seen;
	};
	const [plainProbe, probe] = [{}, {}];
	const plain = fleetBoard({
		settings: { "lorawan.packages": "off" },
		engine: onXs(undefined, plainProbe),
	});
	const before = peakOf(plainProbe);
	plain.reboot();
	plain.world.run(300_000);
	let during;
	const { isWhole } = lossyTransfer({
		...options,
		engine: onXs(undefined, probe),
		onStart() {
			during = peakOf(probe);
		},
		onEnd() {
			probe.onHeap = probe.onTurn = undefined;
		},
	});
	return { isWhole, extraHeap: during.bytes - before.bytes, worstTurn: during.turn };
}
