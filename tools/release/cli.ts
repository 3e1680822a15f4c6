// npm run release [-- BOARD…] [--no-compile]

import { inProject } from "../paths";
import { buildImage, describeImage, imageFolder } from "../sdk/image";
import { boardNames, runTool, useIdf, useSdk } from "../sdk/sdk";
import { writeSite } from "./site";

const NO_COMPILE = "--no-compile";

runTool(() => {
	const named = process.argv.slice(2).filter((word) => word !== NO_COMPILE);
	const unknown = named.find((board) => !boardNames().includes(board));
	if (unknown)
		throw new Error(`there is no board "${unknown}": choose from ${boardNames().join(", ")}`);
	// The template is a start for other people's wiring, and no board that can be bought.
	const boards = named.length > 0 ? named : boardNames().filter((board) => board !== "template");
	if (!process.argv.includes(NO_COMPILE)) {
		useSdk();
		useIdf();
		for (const board of boards) console.log(describeImage(board, buildImage(board)));
	}
	writeSite(
		inProject("build/site"),
		Object.fromEntries(boards.map((board) => [board, imageFolder(board)])),
	);
	console.log("The installer is in build/site. Copy that folder to any host that serves HTTPS.");
	return 0;
});
