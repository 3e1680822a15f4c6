import { BLOCK_LENGTH, Key } from "signalbox/system/aes";
import { concatBytes, sameBytes, viewOf } from "signalbox/system/bytes";
import { type Store, StoredRecord } from "signalbox/system/store";
import type { Datagram } from "./frames";

export const SEALED = "e";
const COUNTER_LENGTH = 4;
const MIC_LENGTH = 8;
/** The counter, the inner type and the MIC. */
export const SEAL_OVERHEAD = COUNTER_LENGTH + 1 + MIC_LENGTH;

const FORMAT_VERSION = 1;
const COUNTER_BLOCK = 256;
const MAX_SOURCES = 64;
/** Frames may overtake each other by this many. */
const WINDOW = 32;

/**
 * Encrypts and authenticates datagrams under a shared key, and refuses each a second time. Any of its
 * methods throws if flash fails, and the datagram must then not be used.
 */
export class Seal {
	readonly #encryption: Key;
	readonly #integrity: Key;
	readonly #keyId: string;
	readonly #counterRecord: StoredRecord<{ unused: number }>;
	readonly #seenRecord: StoredRecord<{ keyId: string; sources: string; highest: string }>;
	/** Most recently heard first. */
	readonly #sources = new Uint32Array(MAX_SOURCES);
	readonly #highest = new Uint32Array(MAX_SOURCES);
	/** Bit n: the counter n below the highest was seen. After a restart, all count as seen. */
	readonly #windows = new Uint32Array(MAX_SOURCES).fill(0xffffffff);
	#counter: number;
	#reserved: number;

	constructor(hexKey: string, store: Store) {
		const root = new Key(Uint8Array.fromHex(hexKey));
		const derive = (purpose: number): Uint8Array =>
			root.encryptBlocks(new Uint8Array(BLOCK_LENGTH).fill(purpose));
		this.#encryption = new Key(derive(1));
		this.#integrity = new Key(derive(2));
		this.#keyId = derive(3).subarray(0, 4).toHex();
		this.#counterRecord = new StoredRecord(store, "mesh.counter", FORMAT_VERSION);
		this.#seenRecord = new StoredRecord(store, "mesh.seen", FORMAT_VERSION);
		this.#counter = this.#reserved = this.#counterRecord.read()?.unused ?? 1;
		const seen = this.#seenRecord.readOr(undefined);
		if (seen?.keyId !== this.#keyId) return;
		this.#sources.set(new Uint32Array(Uint8Array.fromBase64(seen.sources).buffer));
		this.#highest.set(new Uint32Array(Uint8Array.fromBase64(seen.highest).buffer));
	}

	close(source: number, { destination, type, message }: Datagram): Datagram {
		if (this.#counter >= this.#reserved) {
			this.#counterRecord.write({ unused: this.#counter + COUNTER_BLOCK });
			this.#reserved = this.#counter + COUNTER_BLOCK;
		}
		const nonce = nonceOf(source, destination, this.#counter++);
		const secret = this.#encryption.encryptStream(
			nonce,
			concatBytes(Uint8Array.of(type.charCodeAt(0)), message),
		);
		const mic = this.#integrity.mic(concatBytes(nonce, secret), MIC_LENGTH);
		return { destination, type: SEALED, message: concatBytes(nonce.subarray(8, 12), secret, mic) };
	}

	/** Undefined for another key, a forgery or a replay. */
	open(source: number, { destination, type, message }: Datagram): Datagram | undefined {
		if (type !== SEALED || message.length < SEAL_OVERHEAD) return undefined;
		const counter = viewOf(message).getUint32(0);
		const nonce = nonceOf(source, destination, counter);
		const secret = message.subarray(COUNTER_LENGTH, -MIC_LENGTH);
		const mic = this.#integrity.mic(concatBytes(nonce, secret), MIC_LENGTH);
		if (!sameBytes(mic, message.subarray(-MIC_LENGTH)) || !this.isFresh(source, counter))
			return undefined;
		const plain = this.#encryption.encryptStream(nonce, secret);
		return { destination, type: String.fromCharCode(plain[0]), message: plain.subarray(1) };
	}

	private isFresh(source: number, counter: number): boolean {
		const known = this.#sources.indexOf(source);
		const ahead = counter - (known < 0 ? 0 : this.#highest[known]);
		if (ahead <= 0) {
			if (known < 0 || -ahead >= WINDOW || this.#windows[known] & (1 << -ahead)) return false;
			this.#windows[known] |= 1 << -ahead;
			return true;
		}
		const window = known < 0 || ahead >= WINDOW ? 1 : (this.#windows[known] << ahead) | 1;
		const values = [source, counter, window];
		for (const [index, column] of [this.#sources, this.#highest, this.#windows].entries()) {
			column.copyWithin(1, 0, known < 0 ? MAX_SOURCES - 1 : known)[0] = values[index];
		}
		const count = this.#sources.includes(0) ? this.#sources.indexOf(0) : MAX_SOURCES;
		const pack = (column: Uint32Array): string =>
			new Uint8Array(column.buffer, 0, 4 * count).toBase64();
		this.#seenRecord.write({
			keyId: this.#keyId,
			sources: pack(this.#sources),
			highest: pack(this.#highest),
		});
		return true;
	}
}

function nonceOf(source: number, destination: number, counter: number): Uint8Array {
	const nonce = new Uint8Array(BLOCK_LENGTH);
	const view = viewOf(nonce);
	view.setUint32(0, source);
	view.setUint32(4, destination);
	view.setUint32(8, counter);
	return nonce;
}
