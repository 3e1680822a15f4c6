// The present power, which a sender tells between its batches. docs/meter.md has the layout.

import { type Batch, Detail } from "./batch";

export interface LivePower {
	/** Unix seconds. */
	readonly time: number;
	/** Of the three phases, or the total alone, or none if the meter gives no power. */
	readonly watts: readonly number[];
}

const BYTES_EACH = 3;

export function encodeLivePower({ watts }: LivePower): Uint8Array {
	return new Uint8Array(watts.flatMap((value) => [value, value >> 8, value >> 16]));
}

export function decodeLivePower(time: number, bytes: Uint8Array): LivePower | undefined {
	if (bytes.length !== BYTES_EACH && bytes.length !== 3 * BYTES_EACH) return undefined;
	const watts: number[] = [];
	// Shifting down from the top of 32 bits gives the sign back.
	for (let at = 0; at < bytes.length; at += BYTES_EACH)
		watts.push(((bytes[at] << 8) | (bytes[at + 1] << 16) | (bytes[at + 2] << 24)) >> 8);
	return { time, watts };
}

/** That of the batch's last sample. */
export function livePowerOf({ time, detail, power }: Batch): LivePower {
	const watts = power.map((column) => column[column.length - 1]);
	if (detail === Detail.phases) return { time, watts };
	return { time, watts: detail === Detail.totalOnly ? [watts[0]] : [] };
}
