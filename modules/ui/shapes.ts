// Each is drawn as runs of pixels. Piu holds about 250 of those for one picture.

import qrCode from "qrcode";
import type { Alignment, Box, Canvas } from "./canvas";
import { type Font, wrap } from "./theme";

export function line(canvas: Canvas, x0: number, y0: number, x1: number, y1: number): void {
	const steep = Math.abs(y1 - y0) > Math.abs(x1 - x0);
	const [along0, across0, along1, across1] = steep ? [y0, x0, y1, x1] : [x0, y0, x1, y1];
	const runs = Math.abs(across1 - across0) + 1;
	const length = Math.abs(along1 - along0) + 1;
	for (let run = 0; run < runs; run++) {
		const from = Math.round((run * length) / runs);
		const count = Math.round(((run + 1) * length) / runs) - from;
		const along = along1 < along0 ? along0 - from - count + 1 : along0 + from;
		const across = across0 + run * Math.sign(across1 - across0);
		if (steep) canvas.fill(across, along, 1, count);
		else canvas.fill(along, across, count, 1);
	}
}

export function rectangle(canvas: Canvas, { left, top, width, height }: Box): void {
	canvas.fill(left, top, width, 1);
	canvas.fill(left, top + height - 1, width, 1);
	canvas.fill(left, top, 1, height);
	canvas.fill(left + width - 1, top, 1, height);
}

export function circle(canvas: Canvas, x: number, y: number, radius: number, filled = false): void {
	const reach = (dy: number): number =>
		Math.abs(dy) > radius ? -1 : Math.floor(Math.sqrt((radius + 0.4) ** 2 - dy * dy));
	for (let dy = -radius; dy <= radius; dy++) {
		const outer = reach(dy);
		const inner = filled ? 0 : Math.min(outer, reach(Math.abs(dy) + 1) + 1);
		if (inner === 0) canvas.fill(x - outer, y + dy, 2 * outer + 1, 1);
		else for (const left of [x - outer, x + inner]) canvas.fill(left, y + dy, outer - inner + 1, 1);
	}
}

/** A row to a string, with "#" where it is lit. */
export function bitmap(canvas: Canvas, left: number, top: number, rows: readonly string[]): void {
	for (const [y, row] of rows.entries()) {
		for (const run of row.matchAll(/#+/g)) canvas.fill(left + run.index, top + y, run[0].length, 1);
	}
}

/** `share` is from 0 to 1. */
export function bar(canvas: Canvas, box: Box, share: number): void {
	const filled = Math.round((box.width - 4) * Math.min(1, Math.max(0, share)));
	rectangle(canvas, box);
	canvas.fill(box.left + 2, box.top + 2, filled, box.height - 4);
}

/** The latest values that fit, two pixels to each, from their lowest to their highest. */
export function sparkline(
	canvas: Canvas,
	{ left, top, width, height }: Box,
	all: readonly number[],
): void {
	const values = all.slice(-(width >> 1));
	const low = values.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY);
	const span = values.reduce((a, b) => Math.max(a, b), low) - low;
	let former: number | undefined;
	for (const [index, value] of values.entries()) {
		const x = left + width - 2 * (values.length - index);
		const y = top + Math.round((height - 1) * (span ? 1 - (value - low) / span : 0.5));
		if (former !== undefined && former !== y)
			canvas.fill(x, Math.min(y, former), 1, Math.abs(y - former) + 1);
		canvas.fill(x, y, 2, 1);
		former = y;
	}
}

export function paragraph(
	canvas: Canvas,
	box: Box,
	text: string,
	font: Font,
	alignment: Alignment = "left",
): void {
	const x = box.left + { left: 0, centre: box.width >> 1, right: box.width }[alignment];
	const lines = wrap(text, font, box.width).slice(0, Math.floor(box.height / font.height));
	for (const [index, piece] of lines.entries())
		canvas.write(piece, font, x, box.top + index * font.height, alignment);
}

/** Version 3 has 29 modules, holds 42 bytes, and is the most that Piu has room for. */
const MAX_QR_VERSION = 3;

/** Dark on a lit square, as large as fits. Throws if the text is too long. */
export function qr(canvas: Canvas, left: number, top: number, side: number, text: string): void {
	const code = qrCode({ input: text, maxVersion: MAX_QR_VERSION }) as ArrayBuffer & {
		size: number;
	};
	const { size } = code;
	const scale = Math.floor(side / (size + 2));
	const margin = (side - scale * size) >> 1;
	canvas.fill(left, top, side, side);
	for (let y = 0; y < size; y++) {
		const row = new Uint8Array(code, y * size, size);
		for (let start = row.indexOf(1), end = 0; start >= 0; start = row.indexOf(1, end)) {
			end = row.indexOf(0, start);
			if (end < 0) end = size;
			canvas.fill(
				left + margin + scale * start,
				top + margin + scale * y,
				scale * (end - start),
				scale,
				false,
			);
		}
	}
}
