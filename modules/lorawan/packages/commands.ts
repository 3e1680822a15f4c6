// What the application packages share. A downlink is a row of commands, each a byte and its fields.

import { viewOf } from "signalbox/system/bytes";

/** One that holds a time is a function, which is called again just before it is sent. */
export type Answer = readonly number[] | ((airtime: number) => readonly number[]);

export type PackageVersion = 1 | 2;

export const PACKAGE_VERSION_REQ = 0x00;

/**
 * Gives each command's fields to `run`, and returns the answers. `lengths` has the bytes of fields by
 * command. An unknown or cut-off command ends the row, since nothing says where the next one starts.
 */
export function runCommands(
	payload: Uint8Array,
	lengths: readonly number[],
	run: (command: number, fields: DataView) => Answer | undefined,
): Answer[] {
	const answers: Answer[] = [];
	for (let at = 0; at < payload.length; ) {
		const end = at + 1 + (lengths[payload[at]] ?? payload.length);
		if (end > payload.length) break;
		const answer = run(payload[at], viewOf(payload.subarray(at + 1, end)));
		if (answer) answers.push(answer);
		at = end;
	}
	return answers;
}

export function littleEndian(value: number, length: number): number[] {
	return Array.from({ length }, (_, place) => (value >>> (8 * place)) & 0xff);
}

/** Three bytes, in steps of 100 Hz. */
export function frequencyAt(fields: DataView, at: number): number {
	return 100 * (fields.getUint16(at, true) + 0x10000 * fields.getUint8(at + 2));
}

export function bytesAt(fields: DataView, at: number, length: number): Uint8Array {
	return new Uint8Array(fields.buffer, fields.byteOffset + at, length);
}

/** A byte with these bits, the least significant first. */
export function flags(...bits: readonly boolean[]): number {
	return bits.reduce((byte, isSet, place) => byte | (Number(isSet) << place), 0);
}
