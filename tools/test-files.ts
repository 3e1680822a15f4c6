import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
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

function testCommand(
	files: readonly string[],
	{ concurrency, timeout = 420_000, wrapper = [] }: RunOptions,
): string[] {
	const flags = [
		"--import",
		"tsx",
		"--test",
		"--test-reporter=spec",
		// For a file that fails while its browser or server is still open.
		`--test-timeout=${timeout}`,
		`--test-concurrency=${concurrency}`,
	];
	return [...wrapper, process.execPath, ...flags, ...files];
}

/** Returns the exit status. */
export function runTestFiles(files: readonly string[], options: RunOptions): number {
	if (files.length === 0) return refuseNoFiles();
	const [command, ...rest] = testCommand(files, options);
	return spawnSync(command, rest, { cwd: ROOT, stdio: "inherit" }).status ?? 1;
}

/** Runs each file under a wrapper of its own, as many at once as there are wrappers. */
export async function runTestFilesApart(
	files: readonly string[],
	wrappers: readonly string[][],
	timeout: number,
): Promise<number> {
	if (files.length === 0) return refuseNoFiles();
	const waiting = [...files];
	const failed: string[] = [];
	async function workThrough(wrapper: string[]): Promise<void> {
		for (let file = waiting.shift(); file; file = waiting.shift()) {
			const command = testCommand([file], { concurrency: 1, timeout, wrapper });
			if (!(await runAndPrint(file, command))) failed.push(file);
		}
	}
	await Promise.all(wrappers.map(workThrough));
	console.log(`${files.length - failed.length} of ${files.length} files passed.`);
	for (const file of failed) console.error(`✖ ${file}`);
	return failed.length > 0 ? 1 : 0;
}

/** The output is printed at the end, so that it does not mix with another file's. */
async function runAndPrint(title: string, [command, ...rest]: string[]): Promise<boolean> {
	const child = spawn(command, rest, { cwd: ROOT, stdio: ["ignore", "pipe", "inherit"] });
	const [output, [status]] = await Promise.all([text(child.stdout), once(child, "close")]);
	console.log(`${title}\n${output}`);
	return status === 0;
}

function refuseNoFiles(): number {
	console.error("No test file matches.");
	return 1;
}
