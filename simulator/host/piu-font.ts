import { PNG } from "pngjs";

export interface Glyph {
	readonly advance: number;
	readonly width: number;
	/** Inked pixels as [x, y]. */
	readonly ink: readonly (readonly [number, number])[];
}

const COMMON_BLOCK = 2;
const GLYPH_BLOCK = 4;
const GLYPH_RECORD_LENGTH = 20;

/** A binary BMFont and its atlas: the same two files that mcconfig is given. */
export class PiuFont {
	readonly height: number;
	readonly #glyphs = new Map<number, Glyph>();

	constructor(fnt: Buffer, png: Buffer) {
		const blocks = new Map<number, Buffer>();
		for (let at = 4; at < fnt.length; at += 5 + fnt.readUInt32LE(at + 1)) {
			blocks.set(fnt[at], fnt.subarray(at + 5, at + 5 + fnt.readUInt32LE(at + 1)));
		}
		this.height = (blocks.get(COMMON_BLOCK) as Buffer).readUInt16LE(0);
		const atlas = PNG.sync.read(png);
		const records = blocks.get(GLYPH_BLOCK) as Buffer;
		for (let at = 0; at < records.length; at += GLYPH_RECORD_LENGTH) {
			this.#glyphs.set(records.readUInt32LE(at), readGlyph(records.subarray(at), atlas));
		}
	}

	has(character: string): boolean {
		return this.#glyphs.has(character.codePointAt(0) as number);
	}

	/** Piu's own substitutes for missing glyphs are not modelled: the firmware must avoid them. */
	glyphsOf(text: string): Glyph[] {
		return Array.from(text, (character) => {
			const glyph = this.#glyphs.get(character.codePointAt(0) as number);
			if (!glyph) throw new Error(`the font has no glyph for ${JSON.stringify(character)}`);
			return glyph;
		});
	}
}

function readGlyph(record: Buffer, atlas: PNG): Glyph {
	const [left, top, width, height, dx, dy, advance] = [4, 6, 8, 10, 12, 14, 16].map((offset) =>
		record.readInt16LE(offset),
	);
	const ink: [number, number][] = [];
	for (let y = 0; y < height; y++) {
		for (let x = 0; x < width; x++) {
			if (atlas.data[4 * ((top + y) * atlas.width + left + x) + 3]) ink.push([dx + x, dy + y]);
		}
	}
	return { advance, width, ink };
}
