import { describeError } from "signalbox/system/errors";
import type { Faults } from "signalbox/system/faults";
import { type Store, StoredRecord } from "signalbox/system/store";
import { randomBytes } from "./entropy";

export interface Identity {
	/** The name of the board's access point. */
	readonly name: string;
	/** Opens the access point, and the web page until the owner sets another password. */
	readonly password: string;
}

const FORMAT_VERSION = 1;
/** 32 characters, without the ones that look alike on a small screen (0 o 1 l). */
const PASSWORD_ALPHABET = "abcdefghijkmnpqrstuvwxyz23456789";
const PASSWORD_LENGTH = 10;

/** The stored identity, or a new random one. Call it with Wi-Fi on: see `randomBytes`. */
export function loadIdentity(store: Store, faults: Faults): Identity {
	const record = new StoredRecord<Identity>(store, "identity", FORMAT_VERSION);
	try {
		const stored = record.read();
		if (stored) return stored;
	} catch (error) {
		faults.raise("identity", `${describeError(error)}; the board has a new password`);
	}
	const identity = inventIdentity();
	try {
		record.write(identity);
	} catch (error) {
		faults.raise("identity", `the password could not be stored: ${describeError(error)}`);
	}
	return identity;
}

function inventIdentity(): Identity {
	let password = "";
	for (const byte of randomBytes(PASSWORD_LENGTH)) {
		password += PASSWORD_ALPHABET[byte % PASSWORD_ALPHABET.length];
	}
	return { name: `signalbox-${randomBytes(2).toHex()}`, password };
}
