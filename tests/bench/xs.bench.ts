import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { loraPacket } from "../../simulator/network/lora-packet";
import { LOCKSTEP_PROGRAM } from "../../tools/sdk/lockstep";
import { ROLES } from "../experiments/roles-at-work";
import { heapOverDays, marqueeFrame, measureRole } from "../experiments/xs";
import { runJob } from "../sdk/lockstep/job";
import { printTable } from "./table";

function timeLoraPacket(key) {
	const fields = {
		MType: "Unconfirmed Data Up",
		DevAddr: Buffer.of(0, 0, 0, 1),
		FPort: 1,
		payload: Buffer.alloc(20),
	};
	const build = (count) =>
		loraPacket.fromFields({ ...fields, FCnt: count & 0xffff }, key, key).getPHYPayload();
	for (let count = 0; count < 5000; count++) build(count);
	const start = performance.now();
	let count = 0;
	while (performance.now() - start < 1000) build(count++);
	return { ms: (performance.now() - start) / count, first: build(0).toString("hex") };
}

function printSpeeds() {
	const key = Buffer.alloc(16, 7);
	const [ours, theirs] = [runJob("timeUplinks", key.toString("hex")), timeLoraPacket(key)];
	const [inC, inJavaScript] = runJob("timeKernels");
	const row = (name, a, b) => [
		name,
		(1000 * a).toFixed(0),
		(1000 * b).toFixed(0),
		(a / b).toFixed(3),
	];
	assert.equal(ours.first, theirs.first);
	printTable("Speed, in one run", [
		["Comparison", "µs", "Against, µs", "Ratio"],
		row("An uplink on XS, against lora-packet on Node", ours.ms, theirs.ms),
		row("A frame in the C kernel, against its twin on XS", inC, inJavaScript),
	]);
}

function printBudgets() {
	const roles = Object.keys(ROLES).map((role) => ({
		role,
		...measureRole(role),
		days: heapOverDays(role, 7),
	}));
	printTable("Heap on XS, in bytes", [
		["Role", "Peak", "Slots", "Chunks", "At rest, after days 1 to 7", "Worst turn"],
		...roles.map(({ role, peak, turns, days }) => [
			role,
			peak.bytes,
			peak.slots,
			peak.chunks,
			days.join(", "),
			turns[0][1],
		]),
	]);
	const turns = roles.flatMap(({ role, turns: own }) =>
		own.map(([name, count]) => ({ role, name, count })),
	);
	const kinds = turns
		.sort((a, b) => b.count - a.count)
		.filter(({ name }, at) => turns.findIndex((other) => other.name === name) === at);
	printTable("The worst turns, and what they call", [
		["Turn", "Role", "Instructions"],
		...kinds.slice(0, 5).map(({ name, role, count }) => [name, role, count]),
		["A frame of a marquee, all its turns together", "any", marqueeFrame()],
	]);
}

if (existsSync(LOCKSTEP_PROGRAM)) {
	printSpeeds();
	printBudgets();
} else {
	console.log("\nThe figures of real XS need the build that `npm run check:sdk` makes.");
}
