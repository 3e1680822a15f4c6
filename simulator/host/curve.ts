import { createECDH } from "node:crypto";
import { p256 } from "@noble/curves/nist";
import type { EventLoop } from "./event-loop";

/** SEC 2, 2.4.2. */
const PRIME = 2n ** 256n - 2n ** 224n + 2n ** 192n + 2n ** 96n - 1n;
const B = 0x5ac635d8aa3a93e7b3ebbd55769886bc651d06b0cc53b0f63bce3c3e27d2604bn;
/** An estimate for the ESP32. */
const MULTIPLY_MS = 500;

/** The stand-in for the SDK's `curve`. Of a product with a given point, it has only X. */
export function curveClass(loop: EventLoop): unknown {
	return class Curve {
		readonly ec = { a: PRIME - 3n, b: B, m: PRIME };
		readonly n = p256.Point.Fn.ORDER;

		constructor(name: string) {
			if (name !== "secp256r1") throw new Error("the stand-in has only secp256r1");
		}

		dh(secret: ArrayBuffer, point?: ArrayBuffer): ArrayBuffer {
			const ecdh = createECDH("prime256v1");
			ecdh.setPrivateKey(Buffer.from(secret));
			loop.wait(MULTIPLY_MS);
			const product = point ? [4, ...ecdh.computeSecret(Buffer.from(point))] : ecdh.getPublicKey();
			return Uint8Array.from(product).buffer;
		}
	};
}

/** The stand-in for the SDK's `ecp`. */
export class ECPoint {
	readonly bytes: Uint8Array;

	constructor(x: bigint, y: bigint) {
		this.bytes = p256.Point.fromAffine({ x, y }).toBytes();
	}
}

/** The stand-in for the SDK's `ecdsa`, which does not check the range of a signature's numbers. */
export function ecdsaClass(loop: EventLoop): unknown {
	return class ECDSA {
		readonly #key: ECPoint;

		constructor(key: ECPoint) {
			this.#key = key;
		}

		verify(digest: ArrayBuffer, signature: ArrayBuffer): boolean {
			const bytes = new Uint8Array(signature);
			loop.wait(2 * MULTIPLY_MS);
			if (bytes.every((byte) => byte === 0))
				throw new Error("the SDK's result for zeros is undefined");
			return p256.verify(bytes, new Uint8Array(digest), this.#key.bytes, {
				lowS: false,
				format: "compact",
			});
		}
	};
}
