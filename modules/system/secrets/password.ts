import { Digest } from "crypt";
import { encodeUtf8, sameBytes, toArrayBuffer } from "signalbox/system/bytes";
import { randomBytes } from "./entropy";

/** As many as one turn of the event loop has room for. The limit on guesses does the rest. */
const ROUNDS = 256;
const SALT_LENGTH = 16;

/** "sha256", the rounds, the salt and the hash, with colons between them. */
export function hashPassword(password: string): string {
	const salt = randomBytes(SALT_LENGTH);
	return `sha256:${ROUNDS}:${salt.toHex()}:${stretch(password, salt, ROUNDS).toHex()}`;
}

export function matchesHash(password: string, stored: string): boolean {
	const [, rounds, salt, hash] = stored.split(":");
	return sameBytes(
		stretch(password, Uint8Array.fromHex(salt), Number(rounds)),
		Uint8Array.fromHex(hash),
	);
}

function stretch(password: string, salt: Uint8Array, rounds: number): Uint8Array {
	const digest = new Digest("SHA256");
	const secret = toArrayBuffer(encodeUtf8(password));
	let state = toArrayBuffer(salt);
	for (let round = 0; round < rounds; round++) {
		digest.reset();
		digest.write(state);
		digest.write(secret);
		state = digest.close() as ArrayBuffer;
	}
	return new Uint8Array(state);
}
