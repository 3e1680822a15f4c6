import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { drawPicture } from "../../simulator/chips/panel-model";
import { decodePng, encodePng } from "../../simulator/workbench/picture-png";
import { World } from "../../simulator/world";
import { inProject } from "../../tools/paths";
import { modulesOn } from "./rig";

/** One panel of each size. */
export const SIZES = [
	"ssd1306-128x64",
	"ssd1306-128x32",
	"ssd1306-64x48",
	"sh1107-128x128",
	"max7219-32x8",
	"max7219-64x8",
	"max7219-128x8",
];

const COLUMNS = 4;
const GAP = 6;

export function gallerySettings(panel) {
	return { "display.panel": panel, "pins.panelSelect": 17, "pins.panelCommand": 22 };
}

/** Each scene's picture under the Piu stand-in, by name. */
export function galleryInNode(panel) {
	const program = `
		export { runGallery } from "./tests/gallery/gallery";
		export { default as device } from "embedded:provider/builtin";`;
	const options = { settings: gallerySettings(panel) };
	const { world, board, device, runGallery } = modulesOn(program, new World(), options);
	const pictures = new Map();
	let done = false;
	runGallery(
		device.board,
		panel,
		(name) => pictures.set(name, board.picture()),
		() => {
			done = true;
		},
	);
	world.runUntil(() => done);
	return pictures;
}

/** The pictures side by side, each in a frame. */
function sheetOf(pictures) {
	const [{ width, height }] = pictures;
	const [cellWidth, cellHeight] = [width + GAP, height + GAP];
	const rows = Math.ceil(pictures.length / COLUMNS);
	return drawPicture(COLUMNS * cellWidth + 1, rows * cellHeight + 1, (left, top) => {
		const [x, y] = [(left % cellWidth) - GAP / 2, (top % cellHeight) - GAP / 2];
		const picture = pictures[Math.floor(top / cellHeight) * COLUMNS + Math.floor(left / cellWidth)];
		if (left % cellWidth === 0 || top % cellHeight === 0) return (left + top) % 2;
		return picture && x >= 0 && y >= 0 && x < width && y < height
			? picture.pixels[y * width + x]
			: 0;
	});
}

/**
 * The golden pictures of a panel size, cut from its sheet. With UPDATE_GOLDEN set, these pictures
 * become the golden ones: look at them before committing.
 */
export function golden(pictures) {
	const [{ width, height }] = pictures;
	const path = inProject("tests/golden", `${width}x${height}.png`);
	if (process.env.UPDATE_GOLDEN) writeFileSync(path, encodePng(sheetOf(pictures)));
	if (!existsSync(path)) throw new Error(`${path} is missing: run with UPDATE_GOLDEN=1`);
	const sheet = decodePng(readFileSync(path));
	return pictures.map((_, index) => {
		const left = (index % COLUMNS) * (width + GAP) + GAP / 2;
		const top = Math.floor(index / COLUMNS) * (height + GAP) + GAP / 2;
		return drawPicture(width, height, (x, y) => sheet.pixels[(top + y) * sheet.width + left + x]);
	});
}

/** As text, so that a failed comparison shows where the pictures differ. */
export function asText({ width, pixels }) {
	return Array.from(pixels, (lit, i) => (lit ? "#" : ".") + ((i + 1) % width ? "" : "\n")).join("");
}
