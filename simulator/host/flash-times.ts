// How long the firmware waits for the flash: a W25Q64's typical times (data sheet, 9.6).

export const SECTOR_BYTES = 4096;
const ERASE_MS = 45;
const PROGRAM_MS_PER_BYTE = 0.4 / 256;

/** For bytes that go where `written` have gone before, into sectors that are erased on the way. */
export function appendMs(written: number, length: number): number {
	const erased = Math.floor((written + length) / SECTOR_BYTES) - Math.floor(written / SECTOR_BYTES);
	return erased * ERASE_MS + length * PROGRAM_MS_PER_BYTE;
}

/** littlefs never writes twice to a block: it copies the last one, and all that is new, to fresh ones. */
export function rewriteMs(length: number): number {
	return Math.ceil(length / SECTOR_BYTES) * ERASE_MS + length * PROGRAM_MS_PER_BYTE;
}

/** For bytes that go into sectors which are erased already. */
export function programMs(length: number): number {
	return length * PROGRAM_MS_PER_BYTE;
}
