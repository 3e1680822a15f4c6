import "piu/MC";
import type * as Piu from "piu/MC";

export const LIT = "white";
export const DARK = "black";

export interface Font {
	readonly style: Piu.Style;
	readonly height: number;
}

/** See fonts/README.md for what each holds. The last three take RAM only once a page uses them. */
export class Fonts {
	/** One page of the panel high, and so the cheapest to scroll. */
	readonly small = loadFont("fixed8");
	readonly text = loadFont("fixed10");
	readonly bold = loadFont("fixed13b");
	#tiny: Font | undefined;
	#large: Font | undefined;
	#icons: Font | undefined;

	get tiny(): Font {
		this.#tiny ??= loadFont("fixed6");
		return this.#tiny;
	}

	/** For text that `isNumeric`. */
	get large(): Font {
		this.#large ??= loadFont("digits24");
		return this.#large;
	}

	get icons(): Font {
		this.#icons ??= loadFont("weather16");
		return this.#icons;
	}
}

function loadFont(name: string): Font {
	const style = new Style({ font: name });
	return { style, height: style.measure(" ").height ?? 0 };
}

/** Without the blank column that ends the last glyph. `text` must have been through `printable`. */
export function textWidth(text: string, font: Font): number {
	return text === "" ? 0 : (font.style.measure(text).width ?? 1) - 1;
}

export function isNumeric(text: string): boolean {
	return !/[^\d :.°-]/.test(text);
}

/** One line, with a placeholder for each character that the fonts lack. */
export function printable(text: string): string {
	if (!/[^ -~]/.test(text)) return text;
	return text
		.replace(/[\t\n\r]+/g, " ")
		.replace(
			/[^ -~\u00a0-\u017f\u0401-\u040c\u040e-\u044f\u0451-\u045c\u045e\u045f\u0490\u0491\u2013\u2014\u2018\u2019\u201c-\u201e\u2022\u2026\u20ac]/gu,
			"\ufffd",
		);
}

/** Breaks after spaces and hyphens, and within a word only if it is wider than a line. */
export function wrap(text: string, font: Font, width: number): string[] {
	const lines: string[] = [];
	const fits = (line: string): boolean => textWidth(line.trim(), font) <= width;
	for (const paragraph of text.split("\n")) {
		let line = "";
		for (const word of printable(paragraph).match(/[^ -]*[ -]*/g) ?? []) {
			for (const piece of fits(word) ? [word] : word) {
				if (line !== "" && !fits(line + piece)) {
					lines.push(line.trim());
					line = "";
				}
				line += piece;
			}
		}
		lines.push(line.trim());
	}
	return lines;
}
