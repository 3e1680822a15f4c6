import { readRetained, writeRetained } from "signalbox/esp32/processor";
import { decodeUtf8, encodeUtf8 } from "signalbox/system/bytes";

const FORMAT_VERSION = 1;

/** JSON values that outlive a restart, a crash and a deep sleep, and cost no write to flash. */
export class Retained {
	#values: Record<string, unknown> = { version: FORMAT_VERSION };

	constructor() {
		try {
			const values = JSON.parse(decodeUtf8(new Uint8Array(readRetained())) ?? "");
			if (values.version === FORMAT_VERSION) this.#values = values;
		} catch {
			// After a power cut there is nothing.
		}
	}

	get<T>(key: string): T | undefined {
		return this.#values[key] as T | undefined;
	}

	/** For what must not be used twice, as after a crash. */
	take<T>(key: string): T | undefined {
		const value = this.get<T>(key);
		if (value !== undefined) this.set(key, undefined);
		return value;
	}

	clear(): void {
		this.#values = {};
		this.set("version", FORMAT_VERSION);
	}

	/** Returns false, and keeps nothing of the value, if there is no room. */
	set(key: string, value: unknown): boolean {
		const values = { ...this.#values, [key]: value };
		try {
			writeRetained(encodeUtf8(JSON.stringify(values)));
		} catch {
			return false;
		}
		this.#values = values;
		return true;
	}
}
