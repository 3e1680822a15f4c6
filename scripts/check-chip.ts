// Compiles the images, and runs the journeys on them in the emulator. Arguments pick test files by
// their path; "boards" compiles every board instead, for debugging and for release.

import { generateKeyPairSync } from "node:crypto";
import { basename } from "node:path";
import { buildPrograms } from "../simulator/emulator/programs";
import { buildImage, describeImage, imageFolder } from "../tools/sdk/image";
import { isolation, processorPins } from "../tools/sdk/isolation";
import { boardNames, runTool, useIdf, useSdk } from "../tools/sdk/sdk";
import { findTests, runTestFilesApart } from "../tools/test-files";

/** The journeys' boards: 8 MB and 4 MB with an SX1276, and one with an SX1262 and a power chip. */
const EMULATED = ["heltec-v2", "lilygo-t3", "t-beam-sx1262"];
const FILE_TIMEOUT_MS = 3_600_000;
/** These start first, so that no processor is left with one of them when the others are done. */
const LONGEST = ["requests", "update", "radio-update", "heap", "roles", "install", "sleep"];

function longestFirst(files: readonly string[]): string[] {
	const long = LONGEST.flatMap((name) =>
		files.filter((file) => basename(file, ".test.ts") === name),
	);
	return [...new Set([...long, ...files])];
}

function compileEveryBoard(): number {
	for (const board of boardNames()) {
		console.log(`✔ ${describeImage(board, buildImage(board))}`);
		console.log(`✔ ${describeImage(`${board}, debug`, buildImage(board, true))}`);
	}
	return 0;
}

runTool(() => {
	const filters = process.argv.slice(2);
	useSdk();
	useIdf();
	if (filters[0] === "boards") return compileEveryBoard();
	const ownNetwork = isolation("the emulator", "cc", "taskset", "esptool", "mtools", "openssl");
	buildPrograms();
	// One image that takes only signed updates. Nothing needs its key afterwards.
	const { privateKey: key } = generateKeyPairSync("ec", { namedCurve: "prime256v1" });
	buildImage(EMULATED[0], false, { key, folder: `${imageFolder(EMULATED[0])}-signed` });
	for (const board of EMULATED) console.log(`✔ ${describeImage(board, buildImage(board))}`);
	const sensorOnly = buildImage(EMULATED[0], false, { roles: ["sensor"] });
	console.log(`✔ ${describeImage(`${EMULATED[0]}, sensor only`, sensorOnly)}`);
	// The files use the same addresses. An emulator's threads take turns, so one processor serves it best.
	const wrappers = processorPins().map((pin) => [...pin, ...ownNetwork]);
	const files = longestFirst(findTests("tests/chip", filters));
	return runTestFilesApart(files, wrappers, FILE_TIMEOUT_MS);
});
