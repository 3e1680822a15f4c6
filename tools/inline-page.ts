import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";

/** The folder's index.html with its style.css and main.ts bundled into it. */
export function inlinePage(folder: string): string {
	const bundle = (file: string): string =>
		buildSync({
			entryPoints: [join(folder, file)],
			bundle: true,
			minify: true,
			charset: "utf8",
			target: "es2020",
			write: false,
		}).outputFiles[0].text.trim();
	return readFileSync(join(folder, "index.html"), "utf8")
		.replace(/\n\s*/g, "\n")
		.replace(
			/<link rel="stylesheet" href="style.css"[^>]*>/,
			() => `<style>${bundle("style.css")}</style>`,
		)
		.replace('<script src="main.ts"></script>', () => `<script>${bundle("main.ts")}</script>`);
}
