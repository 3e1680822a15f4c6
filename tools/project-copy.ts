// A copy of the project that can be changed, to try what a contributor or a user would do to it.

import {
	cpSync,
	existsSync,
	mkdirSync,
	readFileSync,
	rmSync,
	symlinkSync,
	writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { inProject } from "./paths";

// biome-ignore format: a list
const COPIED = [
	"assets", "boards", "build/assets", "fonts", "modules", "simulator", "tests", "tools", "typings",
	"main.ts", "manifest.json", "package.json", "tsconfig.json",
];

export class ProjectCopy {
	readonly folder: string;

	/** It lies in build/copies, and replaces any earlier one of its name. */
	constructor(name: string) {
		this.folder = inProject("build/copies", name);
		rmSync(this.folder, { recursive: true, force: true });
		for (const path of COPIED.filter((each) => existsSync(inProject(each))))
			cpSync(inProject(path), this.path(path), { recursive: true, preserveTimestamps: true });
		symlinkSync(inProject("node_modules"), this.path("node_modules"), "junction");
	}

	path(file: string): string {
		return join(this.folder, file);
	}

	write(file: string, text: string): void {
		mkdirSync(dirname(this.path(file)), { recursive: true });
		writeFileSync(this.path(file), text);
	}

	replace(file: string, from: string, to: string): void {
		const text = readFileSync(this.path(file), "utf8");
		if (!text.includes(from)) throw new Error(`${file} does not have: ${from}`);
		this.write(
			file,
			text.replace(from, () => to),
		);
	}

	/** Removes the role's one line from the application's manifest. */
	leaveOut(role: string): void {
		this.replace("modules/app/manifest.json", `\t\t"../roles/${role}/manifest.json",\n`, "");
	}
}
