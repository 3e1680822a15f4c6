import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { gzipSync } from "node:zlib";
import { parseBdf } from "./fonts/bdf";
import { encodeBmFont } from "./fonts/bmfont";
import { makeProportional } from "./fonts/proportional";
import { inlinePage } from "./inline-page";
import { inProject } from "./paths";

/** The firmware's resources, by their path below build/assets. */
export function buildAssets(): Map<string, Buffer> {
	const assets = new Map<string, Buffer>();
	assets.set("page.gz", gzipSync(inlinePage(inProject("assets/page")), { level: 9 }));
	assets.set("decoder.gz", gzipSync(readFileSync(inProject("assets/decoder.js")), { level: 9 }));
	for (const file of readdirSync(inProject("fonts")).filter((name) => name.endsWith(".bdf"))) {
		const name = basename(file, ".bdf");
		const parsed = parseBdf(readFileSync(inProject("fonts", file), "latin1"));
		const font = name.startsWith("fixed") ? makeProportional(parsed) : parsed;
		const { fnt, png } = encodeBmFont(name, font);
		assets.set(`fonts/${name}.fnt`, fnt).set(`fonts/${name}.png`, png);
	}
	return assets;
}
