import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url)).replace(/[\\/]$/, "");

export function inProject(...parts: string[]): string {
	return join(ROOT, ...parts);
}

/** A path from the command line. npm runs scripts in the project, wherever it was called. */
export function fromCaller(path: string): string {
	const isScript = process.env.npm_command !== "exec" && resolve(".") === ROOT;
	return resolve((isScript && process.env.INIT_CWD) || ".", path);
}
