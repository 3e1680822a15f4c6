// Where things lie on the card.

import { formatTime } from "signalbox/system/wall-clock";

/** Nothing outside it is ever read, listed or written. */
export const ROOT = "signalbox";

const MAX_DEPTH = 3;

/** A folder for each year keeps FAT's search for a file short. */
export function dayFile(folder: string, seconds: number): string {
	if (!seconds) return `${ROOT}/${folder}/undated.csv`;
	const day = formatTime(1000 * seconds).slice(0, 10);
	return `${ROOT}/${folder}/${day.slice(0, 4)}/${day}.csv`;
}

export function isFolderName(name: string): boolean {
	return /^[a-z\d][\w-]{0,23}$/i.test(name);
}

export function isFileName(name: string): boolean {
	return /^[a-z\d][\w-]{0,23}\.csv$/i.test(name);
}

/** The card's path of a folder or a file that a request names, or undefined if it may not be named. */
export function pathInRoot(path: string, kind: "folder" | "file"): string | undefined {
	if (path === "") return kind === "folder" ? ROOT : undefined;
	const names = path.split("/", MAX_DEPTH + 1);
	if (names.length > MAX_DEPTH) return undefined;
	if (kind === "file" && !isFileName(names.pop() ?? "")) return undefined;
	return names.every(isFolderName) ? `${ROOT}/${path}` : undefined;
}
