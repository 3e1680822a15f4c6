// A reading's value on the air, in as few bytes as it needs: each costs 4.5 ms at SF9.

import { QUANTITIES, readCode } from "signalbox/sensors/reading";

const MAX_LENGTH = 7;
/** A byte holds seven bits, and its highest says that another byte follows. */
const BASE = 128;
const NO_READING = 0;

function stepsInOne(code: number): number {
	const { kind } = readCode(code);
	return 10 ** (kind ? QUANTITIES[kind].decimals : 0);
}

/** A value that is too large for seven bytes goes as no reading. */
export function encodeValue(code: number, value: number | null): number[] {
	const steps = Math.round((value ?? Number.NaN) * stepsInOne(code));
	let rest = steps < 0 ? -2 * steps : 2 * steps + 1;
	if (!(rest < BASE ** MAX_LENGTH)) return [NO_READING];
	const bytes: number[] = [];
	for (; rest >= BASE; rest = Math.floor(rest / BASE)) bytes.push(BASE + (rest % BASE));
	bytes.push(rest);
	return bytes;
}

/** Undefined if it is cut off or too long. */
export function decodeValue(
	code: number,
	bytes: Uint8Array,
	at: number,
): { value: number | null; end: number } | undefined {
	let number = 0;
	for (let place = 0; place < MAX_LENGTH && at + place < bytes.length; place++) {
		number += (bytes[at + place] % BASE) * BASE ** place;
		if (bytes[at + place] >= BASE) continue;
		const steps = number % 2 === 1 ? (number - 1) / 2 : -number / 2;
		return { value: number === NO_READING ? null : steps / stepsInOne(code), end: at + place + 1 };
	}
	return undefined;
}
