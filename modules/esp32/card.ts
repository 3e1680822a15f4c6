// A microSD card through ESP-IDF's SPI and FAT drivers. A task of its own does the work, one request
// at a time, so a slow card never holds up the event loop. Each body is a direct C call.

/** Takes the second SPI controller, for good. */
export function openCard(
	this: unknown,
	select: number,
	out: number,
	clock: number,
	input: number,
): void {
	native("signalbox_openCard").call(this, select, out, clock, input);
}

/**
 * Starts a request. A path has at most 95 bytes, and `bytes` at most 1,024.
 *
 * - 0, mount: starts the card anew.
 * - 1, space: gives the free KB, and so checks that the card is still there.
 * - 2, size: gives a file's length.
 * - 3, read: gets up to 1,024 bytes from `position`, and gives their number.
 * - 4, write: makes `bytes` the file's end from `position` on, and creates its folders.
 * - 5, list: gets lines of "NAME/SIZE", or "NAME/" for a folder, from entry `position` on. It leaves
 *   out names that are not ASCII or have over 32 characters, and gives the number of entries passed.
 */
export function askCard(
	this: unknown,
	operation: number,
	path: string,
	position: number,
	bytes?: ArrayBuffer,
): void {
	native("signalbox_askCard").call(this, operation, path, position, bytes);
}

/**
 * Undefined while the request is under way. Failures are negative: -1 no answer, -2 not FAT, -3 full,
 * -4 no such file, -5 a read-only file, and -6 anything else.
 */
export function cardOutcome(this: unknown): number | undefined {
	return native("signalbox_cardOutcome").call(this) as number | undefined;
}

/** What the last read or list gave. */
export function cardBytes(this: unknown): ArrayBuffer {
	return native("signalbox_cardBytes").call(this) as ArrayBuffer;
}
