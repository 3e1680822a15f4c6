import { BlockCipher, Mode } from "crypt";
import { concatBytes, toArrayBuffer } from "signalbox/system/bytes";

export const BLOCK_LENGTH = 16;
const BLOCK_WORDS = BLOCK_LENGTH / 4;

/** An AES key of 16 or 32 bytes, with the operations that our protocols build on. The loops run in the SDK's C. */
export class Key {
	readonly #bytes: ArrayBuffer;
	/** Both of CMAC's, one after the other. */
	#subkeys: Int32Array | undefined;

	constructor(bytes: Uint8Array) {
		this.#bytes = toArrayBuffer(bytes);
	}

	/** Made for each use: it is quick, and keeping it would take 800 bytes of RAM. */
	private get cipher(): BlockCipher {
		return new BlockCipher("AES", this.#bytes);
	}

	/** Whole blocks, each on its own. */
	encryptBlocks(blocks: Uint8Array): Uint8Array {
		return new Uint8Array(new Mode("ECB", this.cipher).encrypt(toArrayBuffer(blocks)));
	}

	decryptBlocks(blocks: Uint8Array): Uint8Array {
		return new Uint8Array(new Mode("ECB", this.cipher).decrypt(toArrayBuffer(blocks)));
	}

	/** Counter mode, which also decrypts. */
	encryptStream(firstCounter: Uint8Array, bytes: Uint8Array): Uint8Array {
		if (bytes.length === 0) return bytes;
		const mode = new Mode("CTR", this.cipher, toArrayBuffer(firstCounter));
		return new Uint8Array(mode.encrypt(toArrayBuffer(bytes)));
	}

	/** For a message that comes in pieces: what `mic` needs to know of its whole blocks so far. */
	chain(blocks: Uint8Array, before = new ArrayBuffer(BLOCK_LENGTH)): ArrayBuffer {
		const encrypted = new Mode("CBC", this.cipher, before).encrypt(toArrayBuffer(blocks));
		return encrypted.slice(-BLOCK_LENGTH);
	}

	/** The first bytes of the AES-CMAC (RFC 4493). */
	mic(message: Uint8Array, length = 4, before = new ArrayBuffer(BLOCK_LENGTH)): Uint8Array {
		this.#subkeys ??= this.deriveSubkeys();
		const blocks = Math.max(1, Math.ceil(message.length / BLOCK_LENGTH));
		const padded = new Uint8Array(blocks * BLOCK_LENGTH);
		const complete = padded.length === message.length;
		padded.set(message);
		if (!complete) padded[message.length] = 0x80;

		const lastBlock = padded.length - BLOCK_LENGTH;
		const lastWords = new Int32Array(padded.buffer, lastBlock);
		const subkeyAt = complete ? 0 : BLOCK_WORDS;
		for (let i = 0; i < BLOCK_WORDS; i++) lastWords[i] ^= this.#subkeys[subkeyAt + i];

		const chain = new Mode("CBC", this.cipher, before);
		return new Uint8Array(chain.encrypt(padded.buffer), lastBlock, length);
	}

	private deriveSubkeys(): Int32Array {
		const first = double(this.encryptBlocks(new Uint8Array(BLOCK_LENGTH)));
		return new Int32Array(concatBytes(first, double(first)).buffer);
	}
}

/** Multiplication by x in GF(2^128) (RFC 4493, 2.3). */
function double(block: Uint8Array): Uint8Array {
	const doubled = block.map((byte, i) => (byte << 1) | ((block[i + 1] ?? 0) >> 7));
	if (block[0] & 0x80) doubled[BLOCK_LENGTH - 1] ^= 0x87;
	return doubled;
}
