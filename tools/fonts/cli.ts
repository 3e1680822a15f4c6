// Converts one BDF font for Piu: npm run font -- FILE.bdf FOLDER [--proportional]
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { fromCaller } from "../paths";
import { runTool } from "../sdk/sdk";
import { parseBdf } from "./bdf";
import { encodeBmFont } from "./bmfont";
import { makeProportional } from "./proportional";

runTool(() => {
	const options = { proportional: { type: "boolean" } } as const;
	const { values, positionals } = parseArgs({ options, allowPositionals: true });
	if (positionals.length !== 2)
		throw new Error("usage: npm run font -- FILE.bdf FOLDER [--proportional]");
	const [file, folder] = positionals.map(fromCaller);
	const name = basename(file).replace(/\.bdf$/i, "");
	const font = parseBdf(readFileSync(file, "latin1"));
	const { fnt, png } = encodeBmFont(name, values.proportional ? makeProportional(font) : font);
	mkdirSync(folder, { recursive: true });
	writeFileSync(join(folder, `${name}.fnt`), fnt);
	writeFileSync(join(folder, `${name}.png`), png);
	console.log(`${name}: ${font.glyphs.length} glyphs, ${font.height} pixels high`);
	return 0;
});
