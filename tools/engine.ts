// Runs tests/engine on the XS of npm's @agoric/xsnap, which it installs and compiles the first time.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { inProject } from "./paths";
import { runTool } from "./sdk/sdk";
import { findTests, runTestFiles } from "./test-files";

const VERSION = "0.15.0";
const FOLDER = inProject("build/engine", VERSION);
const PACKAGE = join(FOLDER, "package");
const PLATFORM = process.platform === "darwin" ? "mac" : "lin";
const WORKER = join(PACKAGE, "xsnap-native/xsnap/build/bin", PLATFORM, "release/xsnap-worker");

function run(folder: string, command: string, ...args: string[]): void {
	const { status, stderr, error } = spawnSync(command, args, { cwd: folder, encoding: "utf8" });
	if (status !== 0) throw new Error(`${command} failed: ${error?.message ?? stderr}`);
}

/** The package holds the engine's source. Its own install script and its dependencies are not needed. */
function install(): void {
	console.log(`Installing and compiling @agoric/xsnap ${VERSION}…`);
	mkdirSync(FOLDER, { recursive: true });
	run(FOLDER, "npm", "pack", `@agoric/xsnap@${VERSION}`);
	run(FOLDER, "tar", "xf", `agoric-xsnap-${VERSION}.tgz`);
	run(
		join(PACKAGE, "xsnap-native/xsnap/makefiles", PLATFORM),
		"make",
		...["-f", "xsnap-worker.mk", `-j${availableParallelism()}`, "GOAL=release"],
		`MODDABLE=${join(PACKAGE, "moddable")}`,
		`XSNAP_VERSION=${VERSION}`,
		'CC=cc "-D__has_builtin(x)=1"',
	);
}

runTool(() => {
	if (!existsSync(WORKER)) install();
	process.env.XSNAP_WORKER = WORKER;
	return runTestFiles(findTests("tests/engine", []), { concurrency: 1 });
});
