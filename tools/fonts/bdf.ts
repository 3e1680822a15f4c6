export interface Glyph {
	readonly code: number;
	readonly advance: number;
	/** Lit pixels as [x, y], from the pen position and the top of the line. */
	readonly pixels: readonly (readonly [number, number])[];
}

export interface BitmapFont {
	readonly ascent: number;
	readonly height: number;
	/** In ascending order of code point. */
	readonly glyphs: readonly Glyph[];
}

/** Reads Adobe's Glyph Bitmap Distribution Format. Encodings are taken to be Unicode. */
export function parseBdf(text: string): BitmapFont {
	const [header, ...entries] = text.split(/^STARTCHAR\b/m);
	const [ascent] = numbers(header, "FONT_ASCENT");
	const [descent] = numbers(header, "FONT_DESCENT");
	const glyphs = entries
		.map((entry) => parseGlyph(entry, ascent))
		.filter((glyph) => glyph.code >= 0)
		.sort((a, b) => a.code - b.code);
	return { ascent, height: ascent + descent, glyphs };
}

function parseGlyph(entry: string, ascent: number): Glyph {
	const [width, height, left, bottom] = numbers(entry, "BBX");
	const rows = /^BITMAP\s+([\da-f\s]*)^ENDCHAR/im.exec(entry)?.[1].match(/\S+/g) ?? [];
	const [code] = numbers(entry, "ENCODING");
	if (rows.length !== height) {
		throw new Error(`glyph ${code} has ${rows.length} rows, but its BBX says ${height}`);
	}
	const pixels: [number, number][] = [];
	for (const [y, row] of rows.entries()) {
		const bytes = Buffer.from(row, "hex");
		for (let x = 0; x < width; x++) {
			if (bytes[x >> 3] & (0x80 >> (x & 7))) pixels.push([left + x, ascent - bottom - height + y]);
		}
	}
	return { code, advance: numbers(entry, "DWIDTH")[0], pixels };
}

function numbers(text: string, keyword: string): number[] {
	const line = new RegExp(`^${keyword} +(.+)$`, "m").exec(text);
	if (!line) throw new Error(`the BDF file lacks a ${keyword} line`);
	return line[1].trim().split(/\s+/).map(Number);
}
