import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { decodePng, encodePng } from "../../simulator/workbench/picture-png";
import { inProject } from "../../tools/paths";
import { modulesOn } from "./rig";

/** Each scene's picture under the Piu stand-in, by name. */
export function galleryInNode() {
	const { world, board, device, runGallery } = modulesOn(`
		export { runGallery } from "./tests/gallery/gallery";
		export { default as device } from "embedded:provider/builtin";`);
	const pictures = new Map();
	let done = false;
	runGallery(
		device.board,
		(name) => pictures.set(name, board.picture()),
		() => {
			done = true;
		},
	);
	world.runUntil(() => done);
	return pictures;
}

/** With UPDATE_GOLDEN set, the picture becomes the golden one: look at it before committing. */
export function golden(name, picture) {
	const path = inProject("tests/golden", `${name}.png`);
	if (process.env.UPDATE_GOLDEN) writeFileSync(path, encodePng(picture));
	if (!existsSync(path)) throw new Error(`${name} has no golden picture: run with UPDATE_GOLDEN=1`);
	return decodePng(readFileSync(path));
}

/** As text, so that a failed comparison shows where the pictures differ. */
export function asText({ width, pixels }) {
	return Array.from(pixels, (lit, i) => (lit ? "#" : ".") + ((i + 1) % width ? "" : "\n")).join("");
}
