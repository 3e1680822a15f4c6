// Runs the firmware against other people's programs, those of them that are installed.

import { findProgram } from "../tools/find-program";
import { isolation } from "../tools/sdk/isolation";
import { runTool } from "../tools/sdk/sdk";
import { findTests, runTestFiles } from "../tools/test-files";

/** Each has the file of this name in tests/peers. */
const PEERS = [{ name: "home-assistant", programs: ["hass", "mosquitto_passwd"] }];

runTool(() => {
	const installed = PEERS.filter(({ name, programs }) => {
		const missing = programs.filter((program) => !findProgram(program));
		if (missing.length > 0)
			console.log(`${name} was not run: PATH lacks ${missing.join(" and ")}.`);
		return missing.length === 0;
	});
	if (installed.length === 0) throw new Error("no peer is installed. docs/testing.md says how.");
	const files = findTests(
		"tests/peers",
		installed.map(({ name }) => name),
	);
	// Their defaults listen on every interface, and reach out.
	return runTestFiles(files, { concurrency: 1, wrapper: isolation("the peers") });
});
