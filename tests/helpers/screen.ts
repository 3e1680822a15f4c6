import { font } from "../../simulator/host/program";

const FONTS = ["fixed8", "fixed10", "fixed13b", "digits24"];

/** The text as rows of "0" and "1". */
function rowsOf(text, fontName) {
	const face = font(fontName);
	const glyphs = face.glyphsOf(text);
	const width = glyphs.reduce((sum, glyph) => sum + glyph.advance, 0) - 1;
	const rows = Array.from({ length: face.height }, () => new Array(width).fill(0));
	let pen = 0;
	for (const glyph of glyphs) {
		for (const [x, y] of glyph.ink) if (pen + x < width) rows[y][pen + x] = 1;
		pen += glyph.advance;
	}
	return rows.map((row) => row.join(""));
}

function pictureRows({ width, height, pixels }) {
	return Array.from({ length: height }, (_, y) =>
		pixels.subarray(y * width, (y + 1) * width).join(""),
	);
}

/** Where `needle` starts within the equally high `haystack`, or undefined. */
function columnOf(needle, haystack) {
	for (let x = 0; x + needle[0].length <= haystack[0].length; x++) {
		if (needle.every((row, y) => haystack[y].startsWith(row, x))) return x;
	}
	return undefined;
}

function search(picture, text, find) {
	const screen = pictureRows(picture);
	for (const name of FONTS) {
		if (![...text].every((character) => font(name).has(character))) continue;
		const rows = rowsOf(text, name);
		for (let top = 0; top + rows.length <= screen.length; top++) {
			const found = find(rows, screen.slice(top, top + rows.length));
			if (found !== undefined) return found;
		}
	}
	return undefined;
}

/** Whether the whole text stands somewhere in the picture, pixel for pixel. */
export function shows(picture, text) {
	return search(picture, text, (rows, band) => columnOf(rows, band)) !== undefined;
}

/** For text wider than the panel: how far it has scrolled, or undefined if it is not there. */
export function scrollOffset(picture, text) {
	return search(picture, text, (rows, band) => columnOf(band, rows));
}

export function isDark({ pixels }) {
	return !pixels.includes(1);
}
