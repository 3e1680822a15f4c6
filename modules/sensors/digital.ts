import { type Connections, defineSensor, type Measuring } from "./sensor";

/** For the pull-up to charge a long cable. */
const SETTLE_MS = 10;

export const DIGITAL = defineSensor({
	name: "digital",
	title: "A level, read at each report",
	gives: ["level"],
	wire: "switch",
	*measure({ board: { io }, pin, closeLater }) {
		const input = closeLater(new io.Digital({ pin: pin(), mode: io.Digital.InputPullUp }));
		yield SETTLE_MS;
		return [input.read()];
	},
});

// biome-ignore lint/correctness/useYield: a watched input has its value at hand
function* takeWatched({ pin, watched }: Connections): Measuring {
	// Without a pin there is no value, and this says so.
	pin();
	return [watched];
}

export const CONTACT = defineSensor({
	name: "contact",
	title: "Contact on a door, a gate or a flap",
	gives: ["contact"],
	wire: "switch",
	options: ["inverted"],
	watches: "state",
	measure: takeWatched,
});

export const MOTION = defineSensor({
	name: "pir",
	title: "PIR: motion",
	gives: ["motion"],
	wire: "input",
	options: ["inverted"],
	watches: "state",
	measure: takeWatched,
});

export const PULSES = defineSensor({
	name: "pulses",
	title: "Pulse counter: rain gauge or S0",
	gives: ["count"],
	wire: "switch",
	options: ["scale", "offset", "unit"],
	watches: "pulses",
	measure: takeWatched,
});
