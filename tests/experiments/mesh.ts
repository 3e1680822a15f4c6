import { grid, line, meshOf } from "../helpers/mesh";

const MINUTE = 60_000;
export const isBeacon = ({ bytes }) => Buffer.from(bytes).readUInt32BE(6) === 0xafffffff;
const isBroadcast = ({ bytes }) => Buffer.from(bytes).includes("broadcast");
const airtimeOf = (signals) => signals.reduce((sum, { start, end }) => sum + end - start, 0);

/** Direct messages from one end of five nodes to the other, with 10 % loss on each link. */
export function lossyLine(seed, improved, count = 40) {
	const { world, nodes } = meshOf(line(5), {
		seed,
		loss: 0.1,
		settings: { "mesh.improved": improved },
	});
	world.run(5 * MINUTE);
	for (let number = 0; number < count; number++) {
		nodes[0].say(`message ${number}`, nodes[4].address);
		world.run(2 * MINUTE);
	}
	world.run(10 * MINUTE);
	const heard = nodes[4].heard();
	return { sent: count, arrived: new Set(heard).size, doubled: heard.length - new Set(heard).size };
}

/** Broadcasts from random nodes of a square grid, one every three minutes. */
export function floodedGrid(seed, improved, side = 5, count = 10) {
	const { world, nodes } = meshOf(grid(side), { seed, settings: { "mesh.improved": improved } });
	const random = world.random.fork("senders");
	world.run(15 * MINUTE);
	const from = world.time.now;
	for (let number = 0; number < count; number++) {
		nodes[random.below(nodes.length)].say(`broadcast ${number}`);
		world.run(3 * MINUTE);
	}
	const signals = nodes.flatMap((node) => node.sent()).filter(({ start }) => start >= from);
	const total = (measure) => nodes.reduce((sum, node) => sum + measure(node), 0);
	return {
		reach: total((node) => new Set(node.heard()).size) / (count * (nodes.length - 1)),
		airtimePerBroadcast: airtimeOf(signals.filter(isBroadcast)) / count,
		beaconShare: airtimeOf(signals.filter(isBeacon)) / nodes.length / (world.time.now - from),
	};
}

/** Beacon periods from a relay's death until a message crosses by the longer way; Infinity for never. */
export function healing(seed, improved) {
	const links = [
		[0, 1],
		[1, 2],
		[0, 3],
		[3, 4],
		[4, 2],
	];
	const { world, nodes } = meshOf(links, { seed, settings: { "mesh.improved": improved } });
	world.run(10 * MINUTE + MINUTE * world.random.fraction());
	const period = nodes[0].status().mesh.beaconPeriod;
	const from = world.time.now;
	nodes[1].board.powerCut(1e9);
	for (let step = 0; world.time.now - from < 20 * period; step++) {
		if (step % 10 === 0) nodes[0].say(`probe ${step}`, nodes[2].address);
		world.run(period / 20);
		if (nodes[2].heard().length > 0) return (world.time.now - from) / period;
	}
	return Number.POSITIVE_INFINITY;
}
