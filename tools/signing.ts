// Signs updates. modules/system/secrets/signature.ts checks them, and has the format.

import { createPrivateKey, createPublicKey, type KeyObject, sign } from "node:crypto";
import { readFileSync } from "node:fs";

const MARK = Buffer.from("SBSIGN01");
/** X and Y, at the end of a public key in DER. */
const POINT_BYTES = 64;

/** The private key in the file that SIGNALBOX_SIGNING_KEY names, if it names one. */
export function signingKey(path = process.env.SIGNALBOX_SIGNING_KEY): KeyObject | undefined {
	if (!path) return undefined;
	let key: KeyObject;
	try {
		key = createPrivateKey(readFileSync(path));
	} catch (error) {
		const cause = (error as Error).message;
		throw new Error(
			`SIGNALBOX_SIGNING_KEY must name a private key in PEM, without a passphrase: ${cause}`,
		);
	}
	if (key.asymmetricKeyDetails?.namedCurve !== "prime256v1")
		throw new Error(`the signing key in ${path} is not on the curve P-256 (prime256v1)`);
	return key;
}

/** As the firmware holds it: X and Y in hex. */
export function publicKeyOf(key: KeyObject): string {
	return createPublicKey(key)
		.export({ type: "spki", format: "der" })
		.subarray(-POINT_BYTES)
		.toString("hex");
}

export function signUpdate(image: Buffer, key: KeyObject): Buffer {
	return Buffer.concat([image, sign("sha256", image, { key, dsaEncoding: "ieee-p1363" }), MARK]);
}
