// The twin of modules/display/pixels.c. It runs on XS too, where the two are compared.

const LIT_FROM = 128;

export function packPixels(
	frame: Uint8Array,
	frameWidth: number,
	source: ArrayBufferLike | Uint8Array,
	offset: number,
	left: number,
	top: number,
	width: number,
	rows: number,
): void {
	const gray = source instanceof Uint8Array ? source : new Uint8Array(source);
	if (
		frameWidth <= 0 ||
		Math.min(offset, left, top, width, rows) < 0 ||
		left + width > frameWidth ||
		top + rows > Math.floor(frame.length / frameWidth) * 8 ||
		offset + width * rows > gray.length
	) {
		throw new RangeError("pixels outside the frame");
	}
	let next = offset;
	for (let y = top; y < top + rows; y++) {
		const column = (y >> 3) * frameWidth + left;
		const bit = 1 << (y & 7);
		for (let x = 0; x < width; x++) {
			if (gray[next++] >= LIT_FROM) frame[column + x] |= bit;
			else frame[column + x] &= ~bit;
		}
	}
}

export function takeChangedRun(
	frame: Uint8Array,
	shown: Uint8Array,
	frameWidth: number,
	from: number,
	maxGap: number,
): number {
	const { length } = frame;
	if (
		frameWidth <= 0 ||
		from < 0 ||
		length !== shown.length ||
		length % frameWidth ||
		length > 0x7fff
	) {
		throw new RangeError("frames do not match");
	}
	let start = from;
	while (start < length && frame[start] === shown[start]) start++;
	if (start >= length) return 0;

	const pageEnd = (Math.floor(start / frameWidth) + 1) * frameWidth;
	let end = start + 1;
	for (let next = end; next < pageEnd && next - end <= maxGap; next++) {
		if (frame[next] !== shown[next]) end = next + 1;
	}
	shown.set(frame.subarray(start, end), start);
	return (start << 16) | end;
}

export function packRows(
	rows: Uint8Array,
	columns: Uint8Array,
	depth: 1 | 4,
	turned: boolean,
): void {
	const width = columns.length;
	if ((depth !== 1 && depth !== 4) || (width * depth) & 7 || rows.length !== width * depth) {
		throw new RangeError("rows do not match");
	}
	rows.fill(0);
	for (let y = 0; y < 8; y++) {
		for (let x = 0; x < width; x++) {
			const lit = turned ? (columns[width - 1 - x] >> (7 - y)) & 1 : (columns[x] >> y) & 1;
			const bit = (y * width + x) * depth;
			if (lit) rows[bit >> 3] |= ((0xff << (8 - depth)) & 0xff) >> (bit & 7);
		}
	}
}
