// Writes the web page and the fonts where the manifests expect them.

import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { buildAssets } from "./assets";
import { inProject } from "./paths";

for (const [name, bytes] of buildAssets()) {
	const path = inProject("build/assets", name);
	// An untouched file keeps make from converting it again.
	if (existsSync(path) && readFileSync(path).equals(bytes)) continue;
	mkdirSync(dirname(path), { recursive: true });
	writeFileSync(path, bytes);
}
