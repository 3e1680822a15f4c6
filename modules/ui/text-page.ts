import { Marquee } from "./marquee";
import type { Page } from "./page";

/** A headline and up to three lines. */
export type PageText = readonly string[];

const LINES = 3;
const LINE_PITCH = 11;
const HEADLINE_PITCH = 16;

/** A page of marquees whose text is asked for again whenever the board changes. */
export function textPage(title: string, read: () => PageText): Page {
	return {
		title,
		open({ box: { left, top, width }, fonts, clock }) {
			const marquees = [new Marquee({ left, top, width }, fonts.bold, clock)];
			for (let line = 0; line < LINES; line++) {
				const lineTop = top + HEADLINE_PITCH + line * LINE_PITCH;
				marquees.push(new Marquee({ left, top: lineTop, width }, fonts.text, clock));
			}
			return {
				contents: marquees.map((marquee) => marquee.content),
				refresh() {
					const text = read();
					for (const [line, marquee] of marquees.entries()) marquee.show(text[line] ?? "");
				},
				close() {
					for (const marquee of marquees) marquee.close();
				},
			};
		},
	};
}
