import { Digest } from "crypt";
import { toArrayBuffer } from "signalbox/system/bytes";

const HMAC_BLOCK_LENGTH = 64;

/** Of the parts, one after the other. */
export function digestOf(
	algorithm: "SHA1" | "SHA256" | "SHA512",
	...parts: readonly Uint8Array[]
): Uint8Array {
	const digest = new Digest(algorithm);
	for (const part of parts) digest.write(toArrayBuffer(part));
	return new Uint8Array(digest.close() as ArrayBuffer);
}

/** HMAC-SHA256 (RFC 2104), for a key of 64 bytes at most. */
export function hmacOf(key: Uint8Array, message: Uint8Array): Uint8Array {
	const padded = (mask: number): Uint8Array => {
		const block = new Uint8Array(HMAC_BLOCK_LENGTH).fill(mask);
		block.set(key.map((byte) => byte ^ mask));
		return block;
	};
	return digestOf("SHA256", padded(0x5c), digestOf("SHA256", padded(0x36), message));
}
