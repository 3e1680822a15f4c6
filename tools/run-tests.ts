// Runs the tests that need neither the SDK, xsnap nor a peer: all of them, or those whose path holds one of the arguments.

import { findTests, runTestFiles } from "./test-files";

const files = findTests("tests", process.argv.slice(2)).filter(
	(file) => !/tests[\\/](?:sdk|engine|chip|peers)[\\/]/.test(file),
);
process.exit(runTestFiles(files, { concurrency: 2 }));
