import { readFileSync } from "node:fs";
import { join } from "node:path";

const folder = process.env.REFERENCE_DATA;

/** Options for a test that needs the outside data. */
export const NEEDS_REFERENCE = { skip: folder ? false : "REFERENCE_DATA is not set" };

export function reference(name) {
	return JSON.parse(readFileSync(join(folder, name), "utf8"));
}
