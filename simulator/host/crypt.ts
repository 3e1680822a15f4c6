import { createCipheriv, createDecipheriv, createHash, type Hash } from "node:crypto";
import { strict } from "./stand-in";

function requireArrayBuffer(value: unknown): Buffer {
	if (!(value instanceof ArrayBuffer)) throw new TypeError("crypt takes only an ArrayBuffer here");
	return Buffer.from(value.slice(0));
}

class BlockCipher {
	readonly key: Buffer;

	constructor(cipher: string, key: ArrayBuffer) {
		if (cipher !== "AES" || ![16, 32].includes(key.byteLength))
			throw new Error("the stand-in has only AES-128 and AES-256");
		this.key = requireArrayBuffer(key);
	}
}

class Mode {
	readonly #cipher: ReturnType<typeof createCipheriv>;
	readonly #decipher: ReturnType<typeof createDecipheriv>;

	constructor(mode: "ECB" | "CBC" | "CTR", { key }: BlockCipher, iv?: ArrayBuffer) {
		const name = `aes-${8 * key.length}-${mode.toLowerCase()}`;
		const start = iv ? requireArrayBuffer(iv) : null;
		this.#cipher = createCipheriv(name, key, start).setAutoPadding(false);
		this.#decipher = createDecipheriv(name, key, start).setAutoPadding(false);
	}

	encrypt(data: ArrayBuffer): ArrayBuffer {
		return new Uint8Array(this.#cipher.update(requireArrayBuffer(data))).buffer;
	}

	decrypt(data: ArrayBuffer): ArrayBuffer {
		return new Uint8Array(this.#decipher.update(requireArrayBuffer(data))).buffer;
	}
}

class Digest {
	readonly #algorithm: string;
	#hash: Hash;

	constructor(algorithm: "SHA1" | "SHA256" | "SHA512") {
		this.#algorithm = algorithm;
		this.#hash = createHash(algorithm);
	}

	write(data: ArrayBuffer): void {
		this.#hash.update(requireArrayBuffer(data));
	}

	close(): ArrayBuffer {
		return new Uint8Array(this.#hash.digest()).buffer;
	}

	reset(): void {
		this.#hash = createHash(this.#algorithm);
	}
}

export const CRYPT_MODULE = { Digest, BlockCipher: strict("BlockCipher", BlockCipher), Mode };
