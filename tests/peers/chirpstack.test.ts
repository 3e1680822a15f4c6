import { monitorEventLoopDelay } from "node:perf_hooks";
import { test } from "node:test";
import { classA } from "./chirpstack/class-a";
import { classB } from "./chirpstack/class-b";
import { classC } from "./chirpstack/class-c";
import { clockSync } from "./chirpstack/clock-sync";
import { fuota } from "./chirpstack/fuota";
import { startChirpStack } from "./chirpstack/server";

const EU868_104 = { region: "EU868", version: "1.0.4" };
const EU868_11 = { region: "EU868", version: "1.1" };
const US915_104 = { region: "US915", version: "1.0.4" };
const US915_11 = { region: "US915", version: "1.1" };

/** In a deployment, `session` is the class of the group and `board` that of the board itself. */
const CASES = [
	[classA, EU868_104],
	[classA, EU868_11],
	[classA, US915_104],
	[classA, US915_11],
	[classB, EU868_104],
	[classB, US915_11],
	[classC, EU868_11],
	[classC, US915_104],
	[clockSync, { ...EU868_104, packages: "1.0.0" }],
	[clockSync, { ...US915_11, packages: "2.0.0" }],
	[fuota, { ...EU868_104, packages: "1.0.0", session: "C", board: "A", file: "timetable" }],
	[fuota, { ...US915_104, packages: "2.0.0", session: "C", board: "A", file: "settings" }],
	[fuota, { ...US915_11, packages: "1.0.0", session: "B", board: "A", file: "settings" }],
	[fuota, { ...EU868_11, packages: "2.0.0", session: "B", board: "B", file: "timetable" }],
];

const describe = (options) =>
	Object.entries(options)
		.map((entry) => entry.join(" "))
		.join(", ");

// They run in real time, and so all at once.
test("simulated boards work with ChirpStack", { concurrency: true }, async (t) => {
	const server = await startChirpStack(t);
	t.diagnostic(server.version);
	const stalls = monitorEventLoopDelay();
	stalls.enable();
	await Promise.all(
		CASES.map(([journey, options]) =>
			t.test(`${journey.name}: ${describe(options)}`, (t) => journey(t, server, options)),
		),
	);
	// A stall of some seconds explains a downlink that the gateway refuses as TOO_LATE.
	t.diagnostic(`the simulations stood still for ${Math.round(stalls.max / 1e6)} ms at most`);
});
