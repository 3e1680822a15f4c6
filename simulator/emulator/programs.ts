// The user's emulator, and the two small programs of ours that reach it.

import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { inProject } from "../../tools/paths";

const FOLDER = inProject("build/emulator");
const ROM = "esp32-v3-rom.bin";
const BRIDGE_SOURCES = [
	"bridge",
	"buses",
	"cache",
	"cycles",
	"flash",
	"registers",
	"slices",
	"sleep",
	"wifi",
];

export const BRIDGE_PROGRAM = join(FOLDER, "bridge");
export const TAP_PROGRAM = join(FOLDER, "tap");

/** Throws an error that says what is missing. */
export function findEmulator(): { library: string; romFolder: string } {
	const named = process.env.ESP32_QEMU;
	const hint = "It must name libqemu-xtensa.so, of PICSimLab's QEMU: see docs/testing.md.";
	if (!named) throw new Error(`ESP32_QEMU is not set, so there is no emulator to use. ${hint}`);
	if (!existsSync(named)) throw new Error(`ESP32_QEMU is ${named}, which does not exist. ${hint}`);
	const library = resolve(named);
	const folders = [".", "fw", "../pc-bios"].map((folder) => join(dirname(library), folder));
	const romFolder = folders.find((folder) => existsSync(join(folder, ROM)));
	if (!romFolder) throw new Error(`the emulator's ${ROM} is in none of ${folders.join(", ")}`);
	return { library, romFolder };
}

export function buildPrograms(): void {
	const { library } = findEmulator();
	const source = (name: string): string => inProject("simulator/emulator/native", `${name}.c`);
	const compile = (program: string, inputs: string[]): void => {
		execFileSync("cc", ["-O2", "-Wall", "-o", program, ...inputs], { stdio: "inherit" });
	};
	mkdirSync(FOLDER, { recursive: true });
	compile(TAP_PROGRAM, [source("tap")]);
	// With -rdynamic, the library calls a few functions of ours in place of its own.
	compile(BRIDGE_PROGRAM, ["-rdynamic", ...BRIDGE_SOURCES.map(source), library]);
}
