import { estimateBattery } from "../../simulator/energy";
import { gardenSettings, letterboxSettings } from "../../simulator/scenarios";
import { bounce, homeWithReceiver } from "../helpers/home";

const MINUTE = 60_000;
const FLAP_PIN = 13;

/** Milliseconds from each change of a sleeping letterbox's flap until the broker has the event. */
export function flapDelays(count) {
	const { world, add, events } = homeWithReceiver();
	const letterbox = add("letterbox", letterboxSettings());
	return Array.from({ length: count }, (_, at) => {
		world.run(3 * MINUTE);
		world.runUntil(() => letterbox.board.asleep);
		const start = world.time.now;
		bounce(letterbox, FLAP_PIN, 1 - (at % 2));
		while (events().length === at) world.run(5);
		return world.time.now - start;
	});
}

/**
 * A sleeping letterbox with a fifth of all frames lost. After one event in eight, the power of one
 * board or the other is cut for up to a minute, at some moment of the next two seconds.
 */
export function deliverEvents(count, seed = 1) {
	const { world, add, receiver, events } = homeWithReceiver({ seed, loss: 0.2 });
	const letterbox = add("letterbox", letterboxSettings());
	const random = world.random.fork("cuts");
	const made = Array.from({ length: count }, (_, at) => 1 - (at % 2));
	const cuts = [0, 0];
	world.run(3 * MINUTE);
	for (const level of made) {
		bounce(letterbox, FLAP_PIN, level);
		world.run(2000 * random.fraction());
		const victim = random.below(16);
		if (victim < 2) {
			cuts[victim]++;
			[letterbox, receiver][victim].board.powerCut(MINUTE * random.fraction());
		}
		// A board without power cannot see its flap, so the next change waits until it is back.
		world.run(victim === 0 ? 1.1 * MINUTE : 1000 + 20_000 * random.fraction());
	}
	world.run(60 * MINUTE);
	const numbers = new Set(events().map(({ number }) => number));
	return { made, published: events().map(({ value }) => value), distinct: numbers.size, cuts };
}

/** The time awake for each report of a sleeping node over a day, and the battery life that follows. */
export function reportCost(node, interval) {
	const { world, add } = homeWithReceiver();
	const own = node === "garden" ? gardenSettings() : letterboxSettings();
	const settings = {
		...own,
		"sensor.interval": interval,
		"power.sleep": true,
		"output.safeAfter": 600,
	};
	const { board } = add(node, settings);
	world.run(4 * MINUTE);
	world.runUntil(() => board.asleep);
	const [before, starts] = [board.energy.times(world.time.now), board.starts];
	world.run(24 * 60 * MINUTE);
	const after = board.energy.times(world.time.now);
	const times = Object.fromEntries(
		Object.keys(after).map((state) => [state, after[state] - before[state]]),
	);
	return { awakeMs: times.awake / (board.starts - starts), days: estimateBattery(times).days };
}
