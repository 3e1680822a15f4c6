import { createCipheriv, createHash, type Hash } from "node:crypto";
import { strict } from "./stand-in";

function requireArrayBuffer(value: unknown): Buffer {
	if (!(value instanceof ArrayBuffer)) throw new TypeError("crypt takes only an ArrayBuffer here");
	return Buffer.from(value.slice(0));
}

class BlockCipher {
	readonly key: Buffer;

	constructor(cipher: string, key: ArrayBuffer) {
		if (cipher !== "AES" || key.byteLength !== 16) throw new Error("the stand-in has only AES-128");
		this.key = requireArrayBuffer(key);
	}
}

class Mode {
	readonly #cipher: ReturnType<typeof createCipheriv>;

	constructor(mode: "ECB" | "CBC" | "CTR", { key }: BlockCipher, iv?: ArrayBuffer) {
		const name = `aes-128-${mode.toLowerCase()}`;
		this.#cipher = createCipheriv(name, key, iv ? requireArrayBuffer(iv) : null);
		this.#cipher.setAutoPadding(false);
	}

	encrypt(data: ArrayBuffer): ArrayBuffer {
		return new Uint8Array(this.#cipher.update(requireArrayBuffer(data))).buffer;
	}
}

class Digest {
	readonly #algorithm: string;
	#hash: Hash;

	constructor(algorithm: "SHA1" | "SHA256") {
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
