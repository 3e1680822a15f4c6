// The mesh on bad links, in crowds and among stock nodes.
import { grid, line, meshOf, room } from "../helpers/mesh";
import { isBeacon } from "./mesh";

const MINUTE = 60_000;
const STOCK = { "mesh.improved": false };
const total = (items, measure) => items.reduce((sum, item) => sum + measure(item), 0);

/** What a node has heard, also beyond the 50 messages of its history. */
const linesOf = (node, word) => node.board.console.match(new RegExp(`${word} \\d+\\b`, "g")) ?? [];

function outcome(node, word, sent) {
	const lines = linesOf(node, word);
	return { sent, arrived: new Set(lines).size, doubled: lines.length - new Set(lines).size };
}

function sendDirect(world, from, to, count) {
	for (let number = 0; number < count; number++) {
		from.say(`message ${number}`, to.address);
		world.run(2 * MINUTE);
	}
	world.run(10 * MINUTE);
	return outcome(to, "message", count);
}

/** A line A, R, Z, where A also hears Z. Z loses this share of what A sends straight to it. */
export function oneWayLink(seed, count = 30, lossTowardsZ = 1) {
	const { world, nodes } = meshOf(line(3), { seed });
	world.air.setOneWay("n2", "n0", {});
	world.air.setOneWay("n0", "n2", { loss: lossTowardsZ });
	world.run(5 * MINUTE);
	return sendDirect(world, nodes[0], nodes[2], count);
}

/** The middle node of five sends broadcasts, and the first copy of each is lost on one side. */
export function lostFirstCopy(seed, count = 10) {
	const { world, nodes } = meshOf(line(5), { seed });
	world.run(5 * MINUTE);
	for (let number = 0; number < count; number++) {
		const text = `broadcast ${number}`;
		world.air.setOneWay("n2", "n3", undefined);
		nodes[2].say(text);
		world.runUntil(() => nodes[2].sent().some(({ bytes }) => Buffer.from(bytes).includes(text)));
		world.air.setOneWay("n2", "n3", {});
		world.run(2 * MINUTE);
	}
	return outcome(nodes[4], "broadcast", count);
}

/** Ten broadcasts at once on a line of five, from its first node or from all. Counts every receiver. */
export function burst(seed, senders) {
	const { world, nodes } = meshOf(line(5), { seed });
	world.run(5 * MINUTE);
	for (let number = 0; number < 10; number++) nodes[number % senders].say(`broadcast ${number}`);
	world.run(5 * MINUTE);
	const ofOthers = (node) => node.heard().length;
	const isRelayed = (node) => node.messages().filter(({ relayed }) => relayed).length;
	return { sent: 40, arrived: total(nodes, ofOthers), relayed: total(nodes, isRelayed) };
}

/** Idle nodes that all hear each other, watched after they have had time to settle. */
export function crowdedRoom(seed, count, settling = 15, watched = 30) {
	const { world, nodes } = meshOf(room(count), { seed });
	const revisions = () => total(nodes, (node) => node.status().mesh.revision);
	world.run(settling * MINUTE);
	const [from, before] = [world.time.now, revisions()];
	world.run(watched * MINUTE);
	const signals = nodes.flatMap((node) => node.sent()).filter(({ start }) => start >= from);
	const share = (some) => total(some, ({ start, end }) => end - start) / (world.time.now - from);
	const named = total(nodes, (node) => node.routes().filter(({ nick }) => nick).length);
	return {
		changes: revisions() - before,
		beaconShare: share(signals.filter(isBeacon)),
		allShare: share(signals),
		namedShare: named / (count * (count - 1)),
	};
}

/** Direct messages between random pairs of a grid, one a minute. The first is from corner to corner. */
export function largeMesh(seed, count, side = 15, size = 200, loss = 0) {
	const links = grid(side).filter((pair) => Math.max(...pair) < size);
	const { world, nodes } = meshOf(links, { seed, loss });
	const random = world.random.fork("pairs");
	const pairs = [[side - 1, side * Math.floor((size - 1) / side)]];
	while (pairs.length < count) {
		const from = random.below(size);
		pairs.push([from, (from + 1 + random.below(size - 1)) % size]);
	}
	world.run(20 * MINUTE);
	for (const [number, [from, to]] of pairs.entries()) {
		nodes[from].say(`message ${number}`, nodes[to].address);
		world.run(MINUTE);
	}
	world.run(15 * MINUTE);
	const states = nodes.flatMap((node) => node.messages().map(({ state }) => state));
	return {
		sent: count,
		arrived: pairs.filter(([, to], number) => nodes[to].heard().includes(`message ${number}`))
			.length,
		delivered: states.filter((state) => state === "delivered").length,
		mostRoutes: Math.max(...nodes.map((node) => node.routes().length)),
	};
}

/** A line of three Signalboxes, with a stock node beside the middle one. */
export function stockNeighbour(seed, count = 10) {
	const settings = (at) => (at === 3 ? STOCK : {});
	const { world, nodes } = meshOf([...line(3), [1, 3]], { seed, settings });
	world.run(5 * MINUTE);
	for (let number = 0; number < count; number++) {
		nodes[number % 2].say(`broadcast ${number}`);
		world.run(MINUTE);
	}
	const onStock = outcome(nodes[3], "broadcast", count);
	return { ...outcome(nodes[2], "broadcast", count), doubled: onStock.doubled };
}

/** Direct messages across a stock relay with 20 % loss on each link, to a Signalbox or a stock node. */
export function behindStock(seed, count = 20, isStock = false) {
	const settings = (at) => (at === 1 || (at === 2 && isStock) ? STOCK : {});
	const { world, nodes } = meshOf(line(3), { seed, settings, loss: 0.2 });
	world.run(2 * MINUTE);
	return sendDirect(world, nodes[0], nodes[2], count);
}

/** Minutes until a dead node behind a stock relay is no longer listed; Infinity if it stays. */
export function deadBehindStock(seed) {
	const { world, nodes } = meshOf(line(3), { seed, settings: (at) => (at === 1 ? STOCK : {}) });
	const isListed = () => nodes[0].routes().some(({ address }) => address === nodes[2].address);
	world.run(90 * MINUTE);
	if (!isListed()) return Number.NaN;
	nodes[2].board.powerCut(1e9);
	for (let minutes = 0; minutes < 120; minutes++) {
		if (!isListed()) return minutes;
		world.run(MINUTE);
	}
	return Number.POSITIVE_INFINITY;
}
