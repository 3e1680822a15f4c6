// Diffie-Hellman on P-256, with a promise and a short code as in Bluetooth's numeric comparison.

import Curve from "curve";
import { concatBytes, toArrayBuffer, viewOf } from "signalbox/system/bytes";
import { digestOf } from "signalbox/system/digest";
import { randomBytes } from "signalbox/system/entropy";

/** A public key is sent as its X alone, which is all that the shared secret depends on. */
export const PUBLIC_KEY_LENGTH = 32;
export const PROMISE_LENGTH = 16;
/** On the air, by their place. */
export const NODE_KINDS = Object.freeze(["sensor", "meter"] as const);
export type NodeKind = (typeof NODE_KINDS)[number];

export interface Agreement {
	/** Hex. */
	readonly key: string;
	/** Six digits, which are the same at both ends unless somebody is in between. */
	readonly code: string;
}

function hash(...parts: Uint8Array[]): Uint8Array {
	return digestOf("SHA256", ...parts);
}

/** Binds a node to its key before it has seen the receiver's, so that neither can choose the code. */
export function promiseOf(id: number, kind: NodeKind, publicKey: Uint8Array): Uint8Array {
	const about = Uint8Array.of(id, id >> 8, NODE_KINDS.indexOf(kind));
	return hash(about, publicKey).subarray(0, PROMISE_LENGTH);
}

/** One side's keys for one try. Making them, and agreeing, each hold the processor for a while. */
export class KeyExchange {
	readonly publicKey: Uint8Array;
	readonly #secret = randomBytes(PUBLIC_KEY_LENGTH);

	constructor() {
		// This keeps it below the order of the curve.
		this.#secret[0] &= 0x7f;
		this.publicKey = this.multiply();
	}

	/** Undefined if the other side's key is no point of the curve. */
	agree(otherKey: Uint8Array, promise: Uint8Array, receiverKey: Uint8Array): Agreement | undefined {
		const point = otherKey.length === PUBLIC_KEY_LENGTH ? pointAt(otherKey) : undefined;
		if (!point) return undefined;
		const digest = hash(this.multiply(point), promise, receiverKey);
		return {
			key: digest.subarray(0, 16).toHex(),
			code: `${viewOf(digest).getUint32(16) % 1_000_000}`.padStart(6, "0"),
		};
	}

	private multiply(point?: Uint8Array): Uint8Array {
		const secret = toArrayBuffer(this.#secret);
		const product = new Curve("secp256r1").dh(secret, point && toArrayBuffer(point));
		return new Uint8Array(product).slice(1, 1 + PUBLIC_KEY_LENGTH);
	}
}

/** The point with this X, in the form that the SDK takes (SEC 1, 2.3.4). */
function pointAt(xBytes: Uint8Array): Uint8Array | undefined {
	const { a, b, m: prime } = new Curve("secp256r1").ec;
	const x = BigInt(`0x${xBytes.toHex()}`);
	const square = (x * x * x + a * x + b) % prime;
	// For this prime, a square's root is its power of (prime + 1) / 4.
	let y = 1n;
	for (const bit of ((prime + 1n) / 4n).toString(2))
		y = (y * y * (bit === "1" ? square : 1n)) % prime;
	if (x >= prime || (y * y) % prime !== square) return undefined;
	const yBytes = Uint8Array.fromHex(y.toString(16).padStart(2 * PUBLIC_KEY_LENGTH, "0"));
	return concatBytes(Uint8Array.of(4), xBytes, yBytes);
}
