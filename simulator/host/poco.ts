import type { Glyph } from "./piu-font";

export interface Rectangle {
	readonly x: number;
	readonly y: number;
	readonly width: number;
	readonly height: number;
}

export interface PixelsOut {
	readonly width: number;
	readonly height: number;
	readonly pixelFormat: number;
	pixels(): number;
	begin(x: number, y: number, width: number, height: number): void;
	send(pixels: ArrayBufferLike, offset: number, count: number): void;
	continue(): void;
	end(): void;
}

/** A filled rectangle, or glyphs that start at `x`, `y`. `clip` is already applied to neither. */
export type Drawing = { readonly clip: Rectangle; readonly gray: number } & (
	| { readonly fill: Rectangle }
	| { readonly glyphs: readonly Glyph[]; readonly x: number; readonly y: number }
);

export const GRAY_256 = 5;
/** Sizes of Poco's display-list records on the ESP32. */
const FILL_RECORD_BYTES = 12;
const GLYPH_RECORD_BYTES = 24;

export function intersect(a: Rectangle, b: Rectangle): Rectangle {
	const x = Math.max(a.x, b.x);
	const y = Math.max(a.y, b.y);
	const width = Math.max(0, Math.min(a.x + a.width, b.x + b.width) - x);
	return { x, y, width, height: Math.max(0, Math.min(a.y + a.height, b.y + b.height) - y) };
}

export function isEmpty({ width, height }: Rectangle): boolean {
	return width === 0 || height === 0;
}

/** Renders the drawings within `area`, and sends them to the screen a few rows at a time. */
export function render(
	screen: PixelsOut,
	area: Rectangle,
	drawings: readonly Drawing[],
	displayListLength: number,
): void {
	const pixels = new Uint8Array(area.width * area.height);
	let listBytes = 0;
	for (const drawing of drawings) listBytes += paint(pixels, area, drawing);
	if (listBytes > displayListLength) throw new Error("display list overflowed");

	screen.begin(area.x, area.y, area.width, area.height);
	const band = Math.floor(screen.pixels() / area.width) * area.width;
	for (let offset = 0; offset < pixels.length; offset += band) {
		const rows = pixels.slice(offset, offset + band);
		screen.send(rows.buffer, 0, rows.length);
	}
}

/** Returns the bytes that Poco's display list would need. */
function paint(pixels: Uint8Array, area: Rectangle, drawing: Drawing): number {
	let clip = intersect(area, drawing.clip);
	if ("fill" in drawing) clip = intersect(clip, drawing.fill);
	if (isEmpty(clip)) return 0;
	const index = (x: number, y: number): number => (y - area.y) * area.width + x - area.x;
	const right = clip.x + clip.width;
	const bottom = clip.y + clip.height;

	if ("fill" in drawing) {
		for (let y = clip.y; y < bottom; y++)
			pixels.fill(drawing.gray, index(clip.x, y), index(right, y));
		return FILL_RECORD_BYTES;
	}
	let visibleGlyphs = 0;
	let pen = drawing.x;
	for (const glyph of drawing.glyphs) {
		if (glyph.width > 0 && pen + glyph.width > clip.x && pen < right) {
			visibleGlyphs++;
			for (const [dx, dy] of glyph.ink) {
				const x = pen + dx;
				const y = drawing.y + dy;
				if (x >= clip.x && x < right && y >= clip.y && y < bottom)
					pixels[index(x, y)] = drawing.gray;
			}
		}
		pen += glyph.advance;
	}
	return visibleGlyphs * GLYPH_RECORD_BYTES;
}
