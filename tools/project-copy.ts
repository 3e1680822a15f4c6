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

const APP_MANIFEST = "modules/app/manifest.json";

/** The folders in modules/roles that the application's manifest includes. */
export function roleFolders(): string[] {
	const manifest = readFileSync(inProject(APP_MANIFEST), "utf8");
	return Array.from(
		manifest.matchAll(/"\.\.\/roles\/([\w-]+)\/manifest\.json"/g),
		([, role]) => role,
	);
}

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

	/** The SDK keeps builds apart by the project's name. */
	rename(name: string): void {
		this.replace("manifest.json", '"NAME": "signalbox"', `"NAME": "${name}"`);
	}

	/** Removes the role's one line from the application's manifest. */
	leaveOut(role: string): void {
		this.replace(APP_MANIFEST, `\t\t"../roles/${role}/manifest.json",\n`, "");
	}
}
