// Prints every benchmark, or those whose file name holds one of the arguments. A benchmark is a
// file here named *.bench.ts that prints its figures.

import { readdirSync } from "node:fs";

const filters = process.argv.slice(2);
for (const file of readdirSync(new URL(".", import.meta.url)).sort()) {
	const wanted = filters.length === 0 || filters.some((filter) => file.includes(filter));
	if (file.endsWith(".bench.ts") && wanted) await import(`./${file}`);
}
