import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { inProject, ROOT } from "./paths";

/** Node 20's test runner takes no patterns, so the files are listed here. */
export function findTests(folder: string, filters: readonly string[]): string[] {
	return readdirSync(inProject(folder), { recursive: true, encoding: "utf8" })
		.map((name) => join(folder, name))
		.filter((path) => path.endsWith(".test.ts"))
		.filter((path) => filters.length === 0 || filters.some((filter) => path.includes(filter)))
		.sort();
}

export interface RunOptions {
	readonly concurrency: number;
	/** For each file, in ms. */
	readonly timeout?: number;
	/** A command that runs the rest of the line. */
	readonly wrapper?: readonly string[];
}

/** Returns the exit status. */
export function runTestFiles(
	files: readonly string[],
	{ concurrency, timeout = 420_000, wrapper = [] }: RunOptions,
): number {
	if (files.length === 0) {
		console.error("No test file matches.");
		return 1;
	}
	const flags = [
		"--import",
		"tsx",
		"--test",
		"--test-reporter=spec",
		// For a file that fails while its browser or server is still open.
		`--test-timeout=${timeout}`,
		`--test-concurrency=${concurrency}`,
	];
	const [command, ...rest] = [...wrapper, process.execPath, ...flags, ...files];
	return spawnSync(command, rest, { cwd: ROOT, stdio: "inherit" }).status ?? 1;
}
