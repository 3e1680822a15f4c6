// Which fragments a parity fragment is the XOR of: the annex of TS004. Sets of them are rows of bits.

import { freezeGenerators } from "signalbox/system/generators";
import type { PackageVersion } from "./commands";

/** Loops pause after this many rounds, which keeps a turn of the event loop short. */
export const ROUNDS_A_STEP = 96;

export function newBits(count: number): Uint8Array {
	return new Uint8Array(Math.ceil(count / 8));
}

export function hasBit(bits: Uint8Array, index: number): boolean {
	return (bits[index >> 3] & (1 << (index & 7))) !== 0;
}

export function setBit(bits: Uint8Array, index: number): void {
	bits[index >> 3] |= 1 << (index & 7);
}

/** For parity fragment `number`, from 1, of a block of `count` fragments. */
export function* parityMembers(
	number: number,
	count: number,
	version: PackageVersion,
): Generator<void, Uint8Array> {
	const members = newBits(count);
	const isPowerOfTwo = (count & (count - 1)) === 0;
	const modulus = isPowerOfTwo ? count + 1 : count;
	let random = 1 + 1001 * number;
	for (let left = count >> 1, round = 1; left > 0; round++) {
		if (round % ROUNDS_A_STEP === 0) yield;
		random = (random >> 1) + (((random ^ (random >> 5)) & 1) << 22);
		const index = random % modulus;
		if (index === count) continue;
		// Version 1 counts a fragment that is drawn twice. Version 2 draws again.
		if (version === 1 || !hasBit(members, index)) left--;
		setBit(members, index);
	}
	return members;
}

freezeGenerators(parityMembers);
