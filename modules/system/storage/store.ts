import { decodeUtf8, encodeUtf8 } from "signalbox/system/bytes";

/**
 * The part of an `embedded:storage/key-value` domain that we use, in its "buffer" format. A write
 * leaves the old value or the new one, whole. Keys hold 15 bytes.
 */
export interface Store {
	read(key: string): unknown;
	write(key: string, value: Uint8Array): void;
	delete(key: string): void;
}

/** One JSON object in a store, marked with the version of its format. */
export class StoredRecord<T extends object> {
	readonly #store: Store;
	readonly #key: string;
	readonly #version: number;

	constructor(store: Store, key: string, version: number) {
		this.#store = store;
		this.#key = key;
		this.#version = version;
	}

	/** Undefined if nothing is stored. Throws if the record is damaged or from a later release. */
	read(): T | undefined {
		const bytes = this.readBytes();
		if (bytes === undefined) return undefined;
		const record = parseRecord(bytes);
		if (record === undefined) throw new Error(`the stored "${this.#key}" record is damaged`);
		if (record.version !== this.#version) {
			throw new Error(
				`the stored "${this.#key}" record has format ${record.version}, not ${this.#version}`,
			);
		}
		return record.data as T;
	}

	/** For a record whose loss does no harm. */
	readOr<Fallback>(fallback: Fallback): T | Fallback {
		try {
			return this.read() ?? fallback;
		} catch {
			return fallback;
		}
	}

	write(data: T): void {
		this.#store.write(this.#key, encodeUtf8(JSON.stringify({ version: this.#version, data })));
	}

	delete(): void {
		if (this.readBytes() !== undefined) this.#store.delete(this.#key);
	}

	/** Copies an unreadable record to another key, so that the next write does not destroy it. */
	copyTo(key: string): void {
		const bytes = this.readBytes();
		if (bytes !== undefined) this.#store.write(key, bytes);
	}

	private readBytes(): Uint8Array | undefined {
		const buffer = this.#store.read(this.#key) as ArrayBuffer | undefined;
		return buffer === undefined ? undefined : new Uint8Array(buffer);
	}
}

function parseRecord(bytes: Uint8Array): { version: number; data: object } | undefined {
	try {
		const record = JSON.parse(decodeUtf8(bytes) ?? "");
		const whole = typeof record.version === "number" && typeof record.data === "object";
		return whole && record.data !== null ? record : undefined;
	} catch {
		return undefined;
	}
}
