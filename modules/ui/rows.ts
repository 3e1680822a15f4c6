import { type Box, type Canvas, Drawing } from "./canvas";
import { Marquee, type MarqueeText } from "./marquee";
import type { Input, Page, Stage } from "./page";
import { type Fonts, isNumeric, textWidth } from "./theme";

export type TextSize = "large" | "bold" | "text" | "small";

export interface TextRow extends MarqueeText {
	/** The size wanted, "text" by default. A small panel may have room for less. */
	readonly size?: TextSize;
}

export interface Figure {
	readonly height: number;
	/** It is drawn again when this changes. */
	readonly key: string;
	/** Stands in for it where there is no room. */
	readonly fallback?: string;
	draw(canvas: Canvas, fonts: Fonts): void;
}

export type Row = string | TextRow | Figure;

export interface RowsOptions {
	readonly fullScreen?: boolean;
	/** Milliseconds until the rows change by themselves. */
	changesIn?(): number | undefined;
	handle?(input: Input): boolean;
}

const SMALLER = Object.freeze({
	large: "bold",
	bold: "text",
	text: "small",
	small: "small",
} as const);
const SEPARATOR = " • ";
const NARROW = 96;

/** A page of rows that lays itself out for any panel, and is read again whenever the board changes. */
export function rowsPage(
	title: string,
	read: (box: Box) => readonly Row[],
	options: RowsOptions = {},
): Page {
	return {
		title,
		fullScreen: options.fullScreen,
		open(stage) {
			const rows = new Rows(stage);
			return {
				refresh() {
					rows.show(read(stage.box));
					return options.changesIn?.();
				},
				handle: options.handle,
			};
		},
	};
}

export class Rows {
	readonly #stage: Stage;
	#layout = "";
	#widgets: (Marquee | Drawing)[] = [];
	#keys: string[] = [];

	constructor(stage: Stage) {
		this.#stage = stage;
	}

	show(wanted: readonly Row[]): void {
		const { fonts } = this.#stage;
		const rows = this.fit(wanted.map((row) => (typeof row === "string" ? { text: row } : row)));
		const layout = rows.map((row) => ("draw" in row ? row.height : (row.size ?? "text"))).join();
		if (layout !== this.#layout) this.layOut(rows);
		this.#layout = layout;
		for (let index = 0; index < rows.length; index++) {
			const [row, widget] = [rows[index], this.#widgets[index]];
			if (!("draw" in row)) (widget as Marquee).show(row);
			else if (row.key !== this.#keys[index]) {
				this.#keys[index] = row.key;
				(widget as Drawing).repaint((canvas) => row.draw(canvas, fonts));
			}
		}
	}

	private heightOf(row: TextRow | Figure): number {
		return "draw" in row ? row.height : this.#stage.fonts[row.size ?? "text"].height;
	}

	private total(rows: readonly (TextRow | Figure)[]): number {
		return rows.reduce((sum, row) => sum + this.heightOf(row), 0);
	}

	/** Smaller fonts first, then words for figures, then one scrolling line for all that is left. */
	private fit(wanted: readonly (TextRow | Figure)[]): readonly (TextRow | Figure)[] {
		const { box, fonts } = this.#stage;
		const isTooLarge = (row: TextRow): boolean =>
			row.size === "large"
				? !isNumeric(row.text) || textWidth(row.text, fonts.large) > box.width
				: box.width < NARROW;
		let rows = wanted.map((row) => ("draw" in row || !isTooLarge(row) ? row : shrink(row)));
		for (let step = 0; step < 3 && this.total(rows) > box.height; step++) {
			rows = rows.map((row) => ("draw" in row ? row : shrink(row)));
		}
		if (this.total(rows) <= box.height) return rows;

		const lines = rows
			.map((row): TextRow => ("draw" in row ? { text: row.fallback ?? "", size: "small" } : row))
			.filter((row) => flatten(row) !== "");
		const count = Math.floor(box.height / fonts.small.height);
		if (lines.length <= count) return lines;
		const rest = lines.splice(count - 1).map(flatten);
		return [...lines, { text: rest.join(SEPARATOR), size: "small", motion: "loop" }];
	}

	private layOut(rows: readonly (TextRow | Figure)[]): void {
		const stage = this.#stage;
		const { left, width, height } = stage.box;
		const spare = height - this.total(rows);
		// Rows of one page each stay on the panel's pages, where scrolling costs the least.
		const onPages = rows.every((row) => this.heightOf(row) % 8 === 0) && spare < 8 * rows.length;
		const gap = onPages
			? 0
			: Math.min(height >> 4, Math.floor(spare / Math.max(1, rows.length - 1)));
		const isCentred = rows.every((row) => "draw" in row || row.align === "centre");
		let top = stage.box.top + (isCentred ? (spare - gap * (rows.length - 1)) >> 1 : 0);
		if (onPages && spare >= ((8 - (top % 8)) % 8) + top - stage.box.top) top += (8 - (top % 8)) % 8;

		// A centred headline moves up a little where that saves it a third page on the bus.
		const overhang = rows.length > 0 ? (top % 8) + this.heightOf(rows[0]) - 16 : 0;
		if (isCentred && overhang > 0 && overhang <= 4 && top - overhang >= stage.box.top)
			top -= overhang;
		stage.clear();
		this.#keys = [];
		this.#widgets = rows.map((row) => {
			const box = { left, top, width, height: this.heightOf(row) };
			top += box.height + gap;
			if ("draw" in row) return stage.add(new Drawing(box, () => {}));
			return stage.add(new Marquee(box, stage.fonts[row.size ?? "text"], stage.clock));
		});
	}
}

function shrink(row: TextRow): TextRow {
	return { ...row, size: SMALLER[row.size ?? "text"] };
}

function flatten({ left, text, right }: TextRow): string {
	return [left, text, right].filter(Boolean).join(" ");
}
