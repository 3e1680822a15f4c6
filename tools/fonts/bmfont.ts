// Writes AngelCode's binary BMFont format, version 3, with its atlas.

import { PNG } from "pngjs";
import type { BitmapFont, Glyph } from "./bdf";

const ATLAS_COLUMNS = 32;
const GLYPH_RECORD_LENGTH = 20;
const ALL_CHANNELS = 15;

export function encodeBmFont(name: string, font: BitmapFont): { fnt: Buffer; png: Buffer } {
	const cellWidth = Math.max(...font.glyphs.map(inkWidth));
	const atlas = new PNG({
		width: ATLAS_COLUMNS * cellWidth,
		height: Math.ceil(font.glyphs.length / ATLAS_COLUMNS) * font.height,
	});
	const records = font.glyphs.map((glyph, index) => {
		const left = (index % ATLAS_COLUMNS) * cellWidth;
		const top = Math.floor(index / ATLAS_COLUMNS) * font.height;
		for (const [x, y] of glyph.pixels) {
			if (x < 0 || y < 0 || y >= font.height) continue;
			atlas.data.writeUInt32LE(0xffffffff, 4 * ((top + y) * atlas.width + left + x));
		}
		return glyphRecord(glyph, left, top, font.height);
	});

	const info = Buffer.alloc(14);
	info.writeInt16LE(font.height, 0);
	const common = Buffer.alloc(15);
	for (const [index, value] of [font.height, font.ascent, atlas.width, atlas.height, 1].entries()) {
		common.writeUInt16LE(value, 2 * index);
	}
	const fnt = Buffer.concat([
		Buffer.from("BMF\x03"),
		block(1, Buffer.concat([info, Buffer.from(`${name}\0`)])),
		block(2, common),
		block(3, Buffer.from(`${name}.png\0`)),
		block(4, Buffer.concat(records)),
	]);
	return { fnt, png: PNG.sync.write(atlas) };
}

/** The SDK's font compressor doubles the rows of a glyph one pixel wide, so none is. */
function inkWidth({ pixels }: Glyph): number {
	return pixels.length === 0 ? 0 : Math.max(2, ...pixels.map(([x]) => x + 1));
}

function glyphRecord(glyph: Glyph, left: number, top: number, lineHeight: number): Buffer {
	const record = Buffer.alloc(GLYPH_RECORD_LENGTH);
	const width = inkWidth(glyph);
	record.writeUInt32LE(glyph.code, 0);
	record.writeUInt16LE(left, 4);
	record.writeUInt16LE(top, 6);
	record.writeUInt16LE(width, 8);
	record.writeUInt16LE(width === 0 ? 0 : lineHeight, 10);
	record.writeInt16LE(glyph.advance, 16);
	record.writeUInt8(ALL_CHANNELS, 19);
	return record;
}

function block(type: number, content: Buffer): Buffer {
	const header = Buffer.alloc(5);
	header.writeUInt8(type, 0);
	header.writeUInt32LE(content.length, 1);
	return Buffer.concat([header, content]);
}
