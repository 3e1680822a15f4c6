import { test } from "node:test";
import { classA } from "./chirpstack/class-a";
import { classC } from "./chirpstack/class-c";
import { startChirpStack } from "./chirpstack/server";

const CASES = [
	["class A", classA, { region: "EU868", version: "1.0.4" }],
	["class A", classA, { region: "EU868", version: "1.1" }],
	["class A", classA, { region: "US915", version: "1.0.4" }],
	["class A", classA, { region: "US915", version: "1.1" }],
	["class C", classC, { region: "EU868", version: "1.1" }],
	["class C", classC, { region: "US915", version: "1.0.4" }],
];

// They run in real time, and so all at once.
test("simulated boards work with ChirpStack", { concurrency: true }, async (t) => {
	const server = await startChirpStack(t);
	t.diagnostic(server.version);
	await Promise.all(
		CASES.map(([name, journey, options]) =>
			t.test(`${name}: ${Object.values(options).join(", ")}`, (t) => journey(t, server, options)),
		),
	);
});
