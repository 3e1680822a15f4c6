import "piu/MC";
import type * as Piu from "piu/MC";

export const LIT = "white";
export const DARK = "black";

export interface Font {
	readonly style: Piu.Style;
	readonly height: number;
}

export interface Fonts {
	/** One page of the panel high, and so the cheapest to scroll. */
	readonly small: Font;
	readonly text: Font;
	readonly bold: Font;
}

export function loadFonts(): Fonts {
	return { small: loadFont("fixed8"), text: loadFont("fixed10"), bold: loadFont("fixed13b") };
}

function loadFont(name: string): Font {
	const style = new Style({ font: name });
	return { style, height: style.measure(" ").height ?? 0 };
}

/** Without the blank column that ends the last glyph. `text` must have been through `printable`. */
export function textWidth(text: string, font: Font): number {
	return Math.max(0, (font.style.measure(text).width ?? 0) - 1);
}

/** One line, with a placeholder for each character that the fonts lack. See fonts/README.md. */
export function printable(text: string): string {
	return text
		.replace(/[\t\n\r]+/g, " ")
		.replace(
			/[^ -~\u00a0-\u017f\u0401-\u040c\u040e-\u044f\u0451-\u045c\u045e\u045f\u0490\u0491\u2013\u2014\u2018\u2019\u201c-\u201e\u2022\u2026\u20ac]/gu,
			"\ufffd",
		);
}
