// Runs the firmware against other people's programs, those of them that are installed.
// Arguments pick peers by name.

import { findProgram } from "../tools/find-program";
import { isolation } from "../tools/sdk/isolation";
import { runTool } from "../tools/sdk/sdk";
import { findTests, runTestFiles } from "../tools/test-files";

/** Each has the file of this name in tests/peers. */
const PEERS = [
	{ name: "home-assistant", programs: ["hass", "mosquitto_passwd"] },
	{
		name: "chirpstack",
		programs: ["chirpstack", "chirpstack-gateway-bridge", "redis-server", "mosquitto_passwd"],
	},
	{ name: "meshtastic", programs: ["meshtastic"] },
	{ name: "meshcore", programs: ["meshcore-decoder"] },
];
/** ChirpStack's cases run in real time, and wait for beacons that come every 128 s. */
const FILE_TIMEOUT_MS = 1_200_000;

function choosePeers(names: readonly string[]): typeof PEERS {
	const known = PEERS.map(({ name }) => name);
	const unknown = names.find((name) => !known.includes(name));
	if (unknown) throw new Error(`there is no peer "${unknown}": choose from ${known.join(", ")}`);
	return PEERS.filter(({ name }) => names.length === 0 || names.includes(name));
}

runTool(() => {
	const installed = choosePeers(process.argv.slice(2)).filter(({ name, programs }) => {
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
	return runTestFiles(files, {
		concurrency: 1,
		timeout: FILE_TIMEOUT_MS,
		wrapper: isolation("the peers"),
	});
});
