import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { inProject, ROOT } from "../paths";

export const OUTPUT = inProject("build/sdk");
/** Where the desktop builds that the tests run keep their flash. */
export const FLASH_FOLDER = join(OUTPUT, "flash");

export interface Linked {
	readonly bytecode: number;
	readonly resources: number;
	/** The manifest with all that it includes. */
	readonly manifest: { modules: Record<string, unknown> };
}

/** The SDK's own C draws compiler warnings, and its desktop Wi-Fi one from the linker. */
function isOurWarning(line: string): boolean {
	if (line.startsWith("### warning: ")) return !line.includes(" wifi: ");
	return line.includes("warning: ") && line.startsWith(ROOT) && !line.startsWith(OUTPUT);
}

/** Fails on any warning. */
function run(command: string, args: string[], env: Record<string, string> = {}): void {
	const options = { cwd: ROOT, env: { ...process.env, ...env }, maxBuffer: 1 << 26 };
	const { status, stdout, stderr, error } = spawnSync(command, args, options);
	if (error) throw new Error(`${command} could not be run: ${error.message}`);
	const lines = `${stdout}${stderr}`.split("\n");
	const warned = lines.some(isOurWarning);
	if (status === 0 && !warned) return;
	const report = lines.filter((line) => !/^# \w+ \S+$/.test(line)).join("\n");
	throw new Error(`${command} ${args.join(" ")} ${status === 0 ? "warned" : "failed"}:\n${report}`);
}

/** Builds an ESP32 release as far as the linked JavaScript, which needs no ESP-IDF. */
export function linkForBoard(board: string, project = ".", name = "signalbox"): Linked {
	const noIdf = { IDF_PATH: OUTPUT, IDF_VERSION: "v6.0" };
	const folder = join(OUTPUT, "tmp/esp32", board, "release", name);
	mkdirSync(OUTPUT, { recursive: true });
	run(
		"mcconfig",
		[join(project, "manifest.json"), "-p", `esp32:./boards/${board}`, "-o", OUTPUT],
		noIdf,
	);
	const targets = ["mc.xs.c", "mc.resources.c"].map((file) => join(folder, file));
	// Linked anew each time, so that the linker's warnings are seen.
	rmSync(targets[0], { force: true });
	const jobs = `-j${availableParallelism()}`;
	run(
		"make",
		["-f", join(folder, "makefile"), jobs, "SDKCONFIG_H=", "IDF_VERSION=v6.0", ...targets],
		noIdf,
	);
	return {
		bytecode: sizeOf(join(folder, "modules"), /\.xsb$/),
		resources: sizeOf(join(folder, "resources"), /\.bf4$/) + sizeOf(join(folder, "data"), /\./),
		manifest: JSON.parse(readFileSync(join(folder, "manifest_flat.json"), "utf8")),
	};
}

/** A debug build for the SDK's simulator. `-t build` keeps the makefile from ending other ones. */
export function buildForDesktop(project: string): void {
	mkdirSync(OUTPUT, { recursive: true });
	const flags = [
		"-d",
		"-m",
		"-p",
		"sim",
		"-t",
		"build",
		"-o",
		OUTPUT,
		`flashFolder=${FLASH_FOLDER}`,
	];
	run("mcconfig", [join(project, "manifest.json"), ...flags]);
}

export function desktopLibrary(name: string): string {
	return join(OUTPUT, "bin/lin/mc/debug", name, "mc.so");
}

function sizeOf(folder: string, pattern: RegExp): number {
	if (!statSync(folder, { throwIfNoEntry: false })) return 0;
	return readdirSync(folder, { recursive: true, encoding: "utf8" })
		.filter((file) => pattern.test(file))
		.reduce((sum, file) => sum + statSync(join(folder, file)).size, 0);
}
