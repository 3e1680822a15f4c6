// Compiles the images, and runs the journeys on them in the emulator. Arguments pick test files by
// their path; "boards" compiles every board instead, for debugging and for release.

import { buildPrograms } from "../../simulator/emulator/programs";
import { findTests, runTestFiles } from "../test-files";
import { buildImage, describeImage } from "./image";
import { isolation } from "./isolation";
import { boardNames, runTool, useIdf, useSdk } from "./sdk";

/** The journeys' boards: 8 MB and 4 MB with an SX1276, and one with an SX1262 and a power chip. */
const EMULATED = ["heltec-v2", "lilygo-t3", "t-beam-sx1262"];
const FILE_TIMEOUT_MS = 3_600_000;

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
	const wrapper = isolation("the emulator", "cc");
	buildPrograms();
	for (const board of EMULATED) console.log(`✔ ${describeImage(board, buildImage(board))}`);
	// One at a time, since each has the same addresses.
	const options = { concurrency: 1, wrapper, timeout: FILE_TIMEOUT_MS };
	return runTestFiles(findTests("tests/chip", filters), options);
});
