import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { inProject } from "../../tools/paths";

export const source = readFileSync(inProject("assets/decoder.js"), "utf8");
export const formatter = runInNewContext(
	`${source}; ({ decodeUplink, normalizeUplink, encodeDownlink, decodeDownlink })`,
);

/** What a network's console shows for an uplink, with our payload formatter. */
export function decodeUplink({ port, hex }) {
	const { data } = formatter.decodeUplink({ fPort: port, bytes: [...Buffer.from(hex, "hex")] });
	return JSON.parse(JSON.stringify(data ?? {}));
}
