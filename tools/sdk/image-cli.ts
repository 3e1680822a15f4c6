// npm run image -- BOARD… [--debug] [--roles ROLE,…]

import { relative } from "node:path";
import { parseArgs } from "node:util";
import { ROOT } from "../paths";
import { roleFolders } from "../project-copy";
import { buildImage, describeImage, imageFolder } from "./image";
import { boardNames, runTool, useIdf, useSdk } from "./sdk";

runTool(() => {
	const { values, positionals: boards } = parseArgs({
		options: { debug: { type: "boolean" }, roles: { type: "string" } },
		allowPositionals: true,
	});
	const roles = values.roles?.split(",") ?? [];
	if (boards.length === 0 || boards.some((board) => !boardNames().includes(board)))
		throw new Error(`name a board: npm run image -- ${boardNames().join(" | ")}`);
	const unknown = roles.find((role) => !roleFolders().includes(role));
	if (unknown !== undefined)
		throw new Error(`--roles takes some of ${roleFolders().join(",")}, and not “${unknown}”`);
	useSdk();
	useIdf();
	for (const board of boards) {
		const folder = relative(ROOT, imageFolder(board, values.debug, roles));
		console.log(describeImage(folder, buildImage(board, values.debug, { roles })));
	}
	return 0;
});
