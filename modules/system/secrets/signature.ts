// A signed file ends with an ECDSA signature on P-256 of the SHA-256 of all before it, and a mark.
// The signature is r and s, big-endian, in 32 bytes each.

import { Digest } from "crypt";
import Curve from "curve";
import ECDSA from "ecdsa";
import ECPoint from "ecp";
import { decodeUtf8, toArrayBuffer } from "signalbox/system/bytes";

export type Verdict = "good" | "unsigned" | "wrong";

const MARK = "SBSIGN01";
const SIGNATURE_LENGTH = 64;
const TRAILER_LENGTH = SIGNATURE_LENGTH + MARK.length;

function twoNumbers(hex: string): [bigint, bigint] {
	return [BigInt(`0x${hex.slice(0, 64)}`), BigInt(`0x${hex.slice(64)}`)];
}

/** Checks a file that passes in pieces. */
export class SignatureCheck {
	readonly #key: string;
	readonly #digest = new Digest("SHA256");
	readonly #trailer = new Uint8Array(TRAILER_LENGTH);
	/** Below 0 while the signed part is passing. */
	#inTrailer: number;

	/** The public key is X and Y in hex. `length` is the whole file's. */
	constructor(key: string, length: number) {
		this.#key = key;
		this.#inTrailer = Math.min(0, TRAILER_LENGTH - length);
	}

	write(bytes: Uint8Array): void {
		const signed = bytes.subarray(0, Math.max(0, -this.#inTrailer));
		if (signed.length > 0) this.#digest.write(toArrayBuffer(signed));
		this.#trailer.set(bytes.subarray(signed.length), Math.max(0, this.#inTrailer));
		this.#inTrailer += bytes.length;
	}

	/** It holds the processor for a second or so. */
	finish(): Verdict {
		if (decodeUtf8(this.#trailer.subarray(SIGNATURE_LENGTH)) !== MARK) return "unsigned";
		const signature = this.#trailer.subarray(0, SIGNATURE_LENGTH);
		const curve = new Curve("secp256r1");
		// The SDK leaves this step of FIPS 186-5, 6.4.2, out. Zeros could then pass for any file.
		if (twoNumbers(signature.toHex()).some((number) => number < 1n || number >= curve.n))
			return "wrong";
		const ecdsa = new ECDSA(new ECPoint(...twoNumbers(this.#key)), curve);
		return ecdsa.verify(this.#digest.close(), toArrayBuffer(signature)) ? "good" : "wrong";
	}
}
