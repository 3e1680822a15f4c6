// Signing as in RFC 8032, 5.1, which neither the SDK nor ESP-IDF has. It works in steps, and takes the
// same ones for any key. BigInt is not constant in time, so the key must guard no more than a name.

import { digestOf } from "signalbox/system/digest";
import { freezeGenerators } from "signalbox/system/generators";

/** In extended coordinates: X, Y, Z and T. */
type Point = readonly bigint[];

const PRIME = (1n << 255n) - 19n;
const ORDER = (1n << 252n) + 27742317777372353535851937790883648493n;
/** Twice the curve's d. */
const TWICE_D = 0x2406d9dc56dffce7198e80f2eef3d13000e0149a8283b156ebd69b9426b2f159n;
const BASE_X = 0x216936d3cd6e53fec0a4e231fdd6dc5c692cc7609525a7b2c9562d608f25d51an;
const BASE_Y = 0x6666666666666666666666666666666666666666666666666666666666666658n;
const BITS = 255n;

export function* publicKeyOf(seed: Uint8Array): Generator<void, Uint8Array> {
	return yield* timesBase(scalarOf(digestOf("SHA512", seed)));
}

export function* sign(
	seed: Uint8Array,
	publicKey: Uint8Array,
	message: Uint8Array,
): Generator<void, Uint8Array> {
	const secret = digestOf("SHA512", seed);
	const nonce = numberOf(digestOf("SHA512", secret.subarray(32), message)) % ORDER;
	const commitment = yield* timesBase(nonce);
	const challenge = numberOf(digestOf("SHA512", commitment, publicKey, message));
	const signature = new Uint8Array(64);
	signature.set(commitment);
	signature.set(bytesOf((nonce + challenge * scalarOf(secret)) % ORDER), 32);
	return signature;
}

/** Returns the point's encoding. */
function* timesBase(scalar: bigint): Generator<void, Uint8Array> {
	const base = [BASE_X, BASE_Y, 1n, times(BASE_X, BASE_Y)];
	let point: Point = [0n, 1n, 1n, 0n];
	for (let bit = BITS - 1n; bit >= 0n; bit--) {
		const doubled = add(point, point);
		point = [doubled, add(doubled, base)][Number((scalar >> bit) & 1n)];
		yield;
	}
	// By Fermat, Z to the power of the prime less two is its inverse.
	let inverse = 1n;
	for (let bit = BITS - 1n; bit >= 0n; bit--) {
		inverse = times(inverse, inverse);
		if (((PRIME - 2n) >> bit) & 1n) inverse = times(inverse, point[2]);
		if (bit % 8n === 0n) yield;
	}
	return bytesOf(times(point[1], inverse) | ((times(point[0], inverse) & 1n) << BITS));
}

/** With the letters of RFC 8032, 5.1.4. It also doubles. */
function add(p: Point, q: Point): Point {
	const a = times(p[1] + PRIME - p[0], q[1] + PRIME - q[0]);
	const b = times(p[1] + p[0], q[1] + q[0]);
	const c = times(times(p[3], TWICE_D), q[3]);
	const d = times(2n * p[2], q[2]);
	const [e, f, g, h] = [b + PRIME - a, d + PRIME - c, d + c, b + a];
	return [times(e, f), times(g, h), times(f, g), times(e, h)];
}

function times(a: bigint, b: bigint): bigint {
	return (a * b) % PRIME;
}

/** RFC 8032, 5.1.5: the first half, with three bits cleared at the bottom and the top ones fixed. */
function scalarOf(secret: Uint8Array): bigint {
	return (numberOf(secret.subarray(0, 32)) & ((1n << 254n) - 8n)) | (1n << 254n);
}

function numberOf(littleEndian: Uint8Array): bigint {
	return BigInt(`0x${littleEndian.toReversed().toHex()}`);
}

function bytesOf(number: bigint): Uint8Array {
	return Uint8Array.fromHex(number.toString(16).padStart(64, "0")).reverse();
}

freezeGenerators(publicKeyOf, sign, timesBase);
