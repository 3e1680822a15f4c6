// A frame is stored as monochrome controllers store it: pages of 8 rows, a byte for each column of
// a page, the top row in bit 0. Each body has the one form that xsc turns into a direct C call.

/** Packs `rows` rows of `width` gray bytes, from `offset` on, into the frame at `left`, `top`. */
export function packPixels(
	this: unknown,
	frame: Uint8Array,
	frameWidth: number,
	gray: ArrayBufferLike | Uint8Array,
	offset: number,
	left: number,
	top: number,
	width: number,
	rows: number,
): void {
	native("signalbox_packPixels").call(
		this,
		frame,
		frameWidth,
		gray,
		offset,
		left,
		top,
		width,
		rows,
	);
}

/**
 * Finds the first run of bytes from `start` on in which `frame` differs from `shown`, and copies it
 * to `shown`. A run stays within a page and bridges up to `maxGap` equal bytes. Returns
 * `(first << 16) | end`, or 0 if nothing differs.
 */
export function takeChangedRun(
	this: unknown,
	frame: Uint8Array,
	shown: Uint8Array,
	frameWidth: number,
	start: number,
	maxGap: number,
): number {
	return native("signalbox_takeChangedRun").call(
		this,
		frame,
		shown,
		frameWidth,
		start,
		maxGap,
	) as number;
}

/**
 * Turns part of a page into its 8 rows, at 1 or 4 bits a pixel with the leftmost in the high bits.
 * `turned` also turns it upside down.
 */
export function packRows(
	this: unknown,
	rows: Uint8Array,
	columns: Uint8Array,
	depth: 1 | 4,
	turned: boolean,
): void {
	native("signalbox_packRows").call(this, rows, columns, depth, turned);
}
