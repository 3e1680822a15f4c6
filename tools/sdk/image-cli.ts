// npm run image -- BOARD… [--debug]

import { relative } from "node:path";
import { ROOT } from "../paths";
import { buildImage, describeImage, imageFolder } from "./image";
import { boardNames, runTool, useIdf, useSdk } from "./sdk";

runTool(() => {
	const debug = process.argv.includes("--debug");
	const boards = process.argv.slice(2).filter((word) => word !== "--debug");
	if (boards.length === 0 || boards.some((board) => !boardNames().includes(board)))
		throw new Error(`name a board: npm run image -- ${boardNames().join(" | ")}`);
	useSdk();
	useIdf();
	for (const board of boards) {
		const folder = relative(ROOT, imageFolder(board, debug));
		console.log(describeImage(folder, buildImage(board, debug)));
	}
	return 0;
});
