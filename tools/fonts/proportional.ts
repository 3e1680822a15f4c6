import type { BitmapFont, Glyph } from "./bdf";

/** Bounds the glyphs on a line, and with them the size of Poco's display list. */
const MIN_ADVANCE = 3;

/** Trims each glyph to its ink plus one blank column. Digits keep their width. */
export function makeProportional(font: BitmapFont): BitmapFont {
	return { ...font, glyphs: font.glyphs.map(trim) };
}

function trim(glyph: Glyph): Glyph {
	if (/\d/.test(String.fromCodePoint(glyph.code))) return glyph;
	if (glyph.pixels.length === 0) return { ...glyph, advance: Math.ceil(glyph.advance * 0.6) };
	const columns = glyph.pixels.map(([x]) => x);
	const left = Math.min(...columns);
	const advance = Math.max(MIN_ADVANCE, Math.max(...columns) - left + 2);
	return { ...glyph, advance, pixels: glyph.pixels.map(([x, y]) => [x - left, y]) };
}
