import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { parseArgs } from "node:util";
import { inProject } from "../../tools/paths";
import { type Files, readCatalogue } from "./catalogue";
import { chirpStackFiles } from "./chirpstack";
import { thingsNetworkFiles } from "./things-network";

function write(repository: string, files: Files): void {
	const folder = inProject("build/device-files", repository);
	rmSync(folder, { recursive: true, force: true });
	for (const [path, text] of files) {
		mkdirSync(dirname(join(folder, path)), { recursive: true });
		writeFileSync(join(folder, path), text);
	}
	console.log(`${files.size} files in ${folder}`);
}

try {
	// It takes no arguments, and this refuses any.
	parseArgs({});
	const catalogue = readCatalogue();
	write("lorawan-devices", thingsNetworkFiles(catalogue));
	write("chirpstack-device-profiles", chirpStackFiles(catalogue));
} catch (error) {
	console.error(`device-files: ${(error as Error).message}`);
	process.exitCode = 1;
}
