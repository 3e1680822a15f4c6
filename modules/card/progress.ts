// How far a log has been copied is kept on the card. So a new card gets all that flash still holds,
// and one that comes back gets what it has missed.

import { decodeUtf8, encodeUtf8 } from "signalbox/system/bytes";
import { randomBytes } from "signalbox/system/entropy";
import { Folder } from "signalbox/system/files";
import { freezeGenerators } from "signalbox/system/generators";
import { bytesRead, type CardJob, Operation } from "./card";
import { ROOT } from "./paths";

export interface Progress {
	/** The first record that may not be whole on the card. */
	readonly position: number;
	/** How many of its rows are in earlier files. */
	readonly rowsDone: number;
	/** While rows are being added: their file, and the length that it had before. */
	readonly file: string;
	readonly length: number;
}

// One line: the version, then the fields above, with spaces between them.
const VERSION = "1";
/** The line is padded, so that replacing it is the write of one sector. */
const LINE_LENGTH = 128;
const NAME_BYTES = 4;

export function progressAt(position: number): Progress {
	return { position, rowsDone: 0, file: "", length: 0 };
}

/**
 * Positions mean nothing to another board, or after a factory reset. So the files are named by a
 * random number that lies in flash beside the logs, and is erased with them.
 */
export function nameOfTheLogs(): string {
	const folder = new Folder("card");
	if (folder.size("name") !== NAME_BYTES) folder.write("name", 0, randomBytes(NAME_BYTES));
	return folder.read("name", 0, NAME_BYTES).toHex();
}

export function progressFile(logsName: string, log: string): string {
	return `${ROOT}/.progress/${logsName}-${log}.txt`;
}

/** Without a line that makes sense, all is copied again: rows may then be there twice, but none is lost. */
export function* readProgress(path: string): CardJob<Progress> {
	const line = (yield [Operation.read, path]) === LINE_LENGTH ? decodeUtf8(bytesRead()) : "";
	const [version, position, rowsDone, file, length] = (line ?? "").split(" ", 5);
	const numbers = [position, rowsDone, length].map(Number);
	if (version !== VERSION || !numbers.every((number) => Number.isInteger(number) && number >= 0))
		return progressAt(0);
	return { position: numbers[0], rowsDone: numbers[1], file, length: numbers[2] };
}

export function* writeProgress(path: string, progress: Progress): CardJob {
	const { position, rowsDone, file, length } = progress;
	const line = [VERSION, position, rowsDone, file, length].join(" ").padEnd(LINE_LENGTH);
	yield [Operation.write, path, 0, encodeUtf8(line)];
}

freezeGenerators(readProgress, writeProgress);
