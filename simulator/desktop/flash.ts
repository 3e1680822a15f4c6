import { File } from "file";
import config from "mc/config";
import { decodeUtf8 } from "signalbox/system/bytes";

const MAX_NAME_LENGTH = 15;

/** A file for each key, in the folder that `flashFolder` in the configuration names. */
class Flash {
	writes = 0;

	read(path: string, key: string): ArrayBuffer | undefined {
		const name = fileName(path, key);
		if (!File.exists(name)) return undefined;
		const file = new File(name);
		const bytes = file.read(ArrayBuffer);
		file.close();
		return bytes;
	}

	write(path: string, key: string, value: Uint8Array): void {
		const name = fileName(path, key);
		File.delete(`${name}.new`);
		const file = new File(`${name}.new`, true);
		file.write(value.slice().buffer);
		file.close();
		File.rename(`${name}.new`, name);
		this.writes++;
	}

	delete(path: string, key: string): void {
		File.delete(fileName(path, key));
		this.writes++;
	}

	/** The data of one of the firmware's records. */
	record(key: string): Record<string, string | undefined> {
		try {
			return JSON.parse(
				decodeUtf8(new Uint8Array(this.read("signalbox", key) as ArrayBuffer)) ?? "",
			).data;
		} catch {
			return {};
		}
	}
}

function fileName(path: string, key: string): string {
	if (Math.max(path.length, key.length) > MAX_NAME_LENGTH)
		throw new Error("ESP_ERR_NVS_KEY_TOO_LONG");
	return `${config.flashFolder ?? config.file.root}/${path}.${key}`;
}

export const flash = new Flash();
