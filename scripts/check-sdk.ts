// Proves the firmware on an installed Moddable SDK. Arguments pick test files by their path and
// skip the ESP32 links; "link" runs those alone.

import { existsSync, readdirSync } from "node:fs";
import { firmwareSlots, WIRINGS } from "../simulator/chips/wiring";
import { inProject } from "../tools/paths";
import { ProjectCopy } from "../tools/project-copy";
import {
	buildForDesktop,
	checkAgainstSdkTypings,
	checkFlashLayout,
	type Linked,
	linkForBoard,
} from "../tools/sdk/build";
import { isolation } from "../tools/sdk/isolation";
import { buildLockstep } from "../tools/sdk/lockstep";
import { boardNames, runTool, useSdk } from "../tools/sdk/sdk";
import { findTests, runTestFiles } from "../tools/test-files";

/** Tests of the whole firmware that are run a second time, with the boards on real XS. */
const ALSO_ON_XS =
	/tests.(?:web|settings|net|info|sensors.(?:drivers|pairing|role)|mesh.(?:clients|names|terminal|wire)|system.(?:console|recovery)|lorawan.(?:certification|class-b|multicast|orders|roles|traffic|transfer)|display.front-panel)/;

function linkBoards(): void {
	const boards = boardNames();
	let first: Linked | undefined;
	for (const board of boards) {
		const linked = linkForBoard(board, ".", "signalbox", first);
		const { bytecode, resources, objects, manifest } = linked;
		if (!first) checkAgainstSdkTypings(linked);
		first ??= linked;
		// A board of the user's own has no model to compare with.
		if (WIRINGS[board]) checkFlashLayout(linked, firmwareSlots(WIRINGS[board]));
		if (JSON.stringify(manifest.modules).includes("pins/i2c")) {
			throw new Error(`${board} includes pins/i2c, which clashes with embedded:io/i2c`);
		}
		console.log(
			`✔ ${board} links: ${bytecode} bytes of bytecode, ${resources} of resources, ${objects} of preloaded objects`,
		);
	}
	for (const example of existsSync(inProject("examples"))
		? readdirSync(inProject("examples"))
		: []) {
		linkForBoard(boards[0], `examples/${example}`, example, first);
		console.log(`✔ examples/${example} links`);
	}
	if (first) linkWithout("mesh", boards[0], first);
}

function linkWithout(role: string, board: string, whole: Linked): void {
	const name = `without-${role}`;
	const copy = new ProjectCopy(`linked-${name}`);
	copy.leaveOut(role);
	copy.rename(name);
	const { bytecode, objects, manifest } = linkForBoard(board, copy.folder, name, whole);
	const saved = whole.bytecode + whole.objects - bytecode - objects;
	if (saved <= 0 || `signalbox/roles/${role}/*` in manifest.modules)
		throw new Error(`the role ${role} is still in a build without its line`);
	console.log(`✔ ${board} links without the role ${role}, and is ${saved} bytes smaller`);
}

runTool(() => {
	const filters = process.argv.slice(2);
	useSdk();
	if (filters.length === 0 || filters[0] === "link") linkBoards();
	if (filters[0] === "link") return 0;
	// The desktop build listens on every interface.
	const wrapper = [...isolation("the desktop build", "xvfb-run"), "xvfb-run", "-a"];
	buildLockstep();
	buildForDesktop(".");
	console.log("✔ the desktop target builds");
	const runs = [
		{ files: findTests("tests/sdk", filters), concurrency: 1, engine: "" },
		{
			files: findTests("tests", filters).filter((file) => ALSO_ON_XS.test(file)),
			concurrency: 2,
			engine: "xs",
		},
	].filter(({ files }) => files.length > 0);
	if (runs.length === 0) throw new Error("no test file matches");
	return Math.max(
		...runs.map(({ files, concurrency, engine }) => {
			process.env.ENGINE = engine;
			return runTestFiles(files, { concurrency, wrapper });
		}),
	);
});
