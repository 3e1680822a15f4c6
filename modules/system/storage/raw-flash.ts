import flash from "embedded:storage/flash";

/** NOR flash: a write can only clear bits, and only erasing a whole sector sets them again. */
export interface RawFlash {
	status(): { size: number };
	/** Fills `bytes`. */
	read(bytes: Uint8Array, position: number): unknown;
	write(bytes: Uint8Array, position: number): void;
	eraseBlock(sector: number): void;
}

export interface SpareFlash {
	readonly flash: RawFlash;
	/** A firmware that lies at its start can be booted. */
	readonly isFirmwareSlot: boolean;
}

export const SECTOR_BYTES = 4096;

/** The firmware slot that is not running, or on a board with one slot a small partition. */
export function openSpareFlash(): SpareFlash | undefined {
	for (const path of ["nextota", "transfer"]) {
		try {
			return { flash: flash.open({ path }) as never, isFirmwareSlot: path === "nextota" };
		} catch {
			// The board has no such partition.
		}
	}
	return undefined;
}

/** A file that has come by radio, and lies at the start of the spare flash. */
export interface ReceivedFile {
	readonly length: number;
	readonly isInFirmwareSlot: boolean;
	read(position: number, length: number): Uint8Array;
}

/** Puts a file to use, a step at a time. It throws an Error that says why a file is refused. */
export type Installation = Generator<void, { readonly message: string; readonly restarts?: true }>;
