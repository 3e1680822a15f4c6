import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The path of the first of these programs that is on PATH. */
export function findProgram(...names: string[]): string | undefined {
	const folders = (process.env.PATH ?? "").split(delimiter);
	const endings = process.platform === "win32" ? [".exe", ".bat"] : [""];
	return names
		.flatMap((name) => folders.flatMap((folder) => endings.map((end) => join(folder, name + end))))
		.find((path) => existsSync(path));
}
