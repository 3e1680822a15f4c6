import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DEFAULT_MODEL } from "../../tools/locator/estimate";
import { inProject } from "../../tools/paths";
import { asEvent, locatorErrors, randomUplinks } from "../experiments/locator";
import { printTable } from "./table";

const WEAKER = { ...DEFAULT_MODEL, reference: DEFAULT_MODEL.reference - 10 };
const cases = [
	["3", 3, DEFAULT_MODEL],
	["5", 5, DEFAULT_MODEL],
	["10", 10, DEFAULT_MODEL],
	["5, with signals 10 dB weaker than the model's", 5, WEAKER],
	["The same, with the reference fitted", 5, WEAKER, true],
];
printTable("The locator's median error, in 1,000 trials", [
	["Gateways", "Least squares", "Weighted centroid", "Within the radius"],
	...cases.map(([name, count, truth, fits]) => {
		const { ours, centroid, covered } = locatorErrors(count, 1000, truth, fits);
		return [
			name,
			`${ours.toFixed(0)} m`,
			`${centroid.toFixed(0)} m`,
			`${(100 * covered).toFixed(0)} %`,
		];
	}),
]);

/** The whole command, with its start and its log, in a heap that could not hold the events. */
function timeCommand(count) {
	const folder = mkdtempSync(join(tmpdir(), "signalbox-"));
	const [events, log] = [join(folder, "events.json"), join(folder, "log.csv")];
	let fCnt = 0;
	for (const uplink of randomUplinks(4, count))
		appendFileSync(events, `${JSON.stringify(asEvent(uplink, fCnt++))}\n`);
	const command = [
		"--max-old-space-size=96",
		inProject("bin/signalbox.js"),
		"locate",
		events,
		"--csv",
		log,
	];
	const start = performance.now();
	const { status } = spawnSync(process.execPath, command, {
		stdio: ["ignore", "ignore", "inherit"],
	});
	const ms = performance.now() - start;
	rmSync(folder, { recursive: true });
	assert.equal(status, 0);
	return [count, (ms / count).toFixed(2)];
}

printTable("The locator's speed, with four gateways and a heap of 96 MB", [
	["Events", "ms an event"],
	...[2000, 20_000, 200_000].map(timeCommand),
]);
