import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import type { EventLoop } from "./event-loop";
import { appendMs } from "./flash-times";
import { strict } from "./stand-in";

const MAX_NAME_BYTES = 15;
/** The 24 KB partition: six pages of 126 entries, one of which NVS keeps free. */
const ENTRIES = 5 * 126;
const ENTRY_BYTES = 32;
const FILE_VERSION = 1;

/** Called before and after each write. It may throw, or cut the power. */
export type WriteHook = (key: string, stage: "before" | "after") => void;

/** A board's records and files. It outlives power cuts, and the simulator too if given a file. */
export class Flash {
	writes = 0;
	onWrite: WriteHook | undefined;
	readonly #values = new Map<string, Buffer>();
	readonly #file: string | undefined;
	#recordBytesWritten = 0;

	constructor(file?: string) {
		this.#file = file;
		if (!file || !existsSync(file)) return;
		try {
			const { version, values } = JSON.parse(readFileSync(file, "utf8"));
			if (version !== FILE_VERSION) throw new Error(`it has format ${version}`);
			for (const key in values) this.#values.set(key, Buffer.from(values[key], "base64"));
		} catch (error) {
			throw new Error(`${file} is not a board's flash: ${(error as Error).message}`);
		}
	}

	/** `key` is the namespace, a slash and the key. Those of files start with a slash. */
	get(key: string): Buffer | undefined {
		return this.#values.get(key);
	}

	keys(): string[] {
		return [...this.#values.keys()];
	}

	/** One write by the firmware. Nothing is written once `powered` is false. */
	change(key: string, value: Uint8Array | undefined, powered: () => boolean): void {
		if (powered()) this.onWrite?.(key, "before");
		if (!powered()) return;
		this.writes++;
		this.set(key, value);
		this.onWrite?.(key, "after");
	}

	/** Without counting as a write, as a programmer's tool would. Undefined deletes. */
	set(key: string, value: Uint8Array | undefined): void {
		if (value) this.#values.set(key, Buffer.from(value));
		else this.#values.delete(key);
		if (!this.#file) return;
		const values = Object.fromEntries(
			[...this.#values].map(([name, bytes]) => [name, bytes.toString("base64")]),
		);
		writeFileSync(`${this.#file}.new`, JSON.stringify({ version: FILE_VERSION, values }));
		renameSync(`${this.#file}.new`, this.#file);
	}

	/** The stand-in for `embedded:storage/key-value`. */
	module(loop: EventLoop): object {
		const change = (key: string, value: Uint8Array | undefined): void => {
			// NVS writes the new value before it erases the old one.
			if (value && this.#entriesUsed() + entriesFor(value) > ENTRIES) {
				throw new Error("ESP_ERR_NVS_NOT_ENOUGH_SPACE");
			}
			const length = ENTRY_BYTES * (value ? entriesFor(value) : 0);
			loop.wait(appendMs(this.#recordBytesWritten, length));
			this.#recordBytesWritten += length;
			this.change(key, value, () => loop.alive);
		};
		const open = ({ path }: { path: string }): object => {
			const fullKey = (key: string): string => `${checkName(path)}/${checkName(key)}`;
			return strict("a key-value domain", {
				read: (key: string): ArrayBuffer | undefined => {
					const value = this.get(fullKey(key));
					return value && new Uint8Array(value).buffer;
				},
				write: (key: string, value: Uint8Array): void => change(fullKey(key), value),
				delete: (key: string): void => change(fullKey(key), undefined),
			});
		};
		return strict("key-value", { open });
	}

	#entriesUsed(): number {
		const records = [...this.#values].filter(([key]) => !key.startsWith("/"));
		return records.reduce((sum, [, value]) => sum + entriesFor(value), 0);
	}
}

function entriesFor(blob: Uint8Array): number {
	return 2 + Math.ceil(blob.length / ENTRY_BYTES);
}

function checkName(name: string): string {
	if (Buffer.byteLength(name) > MAX_NAME_BYTES) throw new Error("ESP_ERR_NVS_KEY_TOO_LONG");
	return name;
}
