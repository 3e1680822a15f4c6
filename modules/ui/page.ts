import type * as Piu from "piu/MC";
import type { Clock } from "signalbox/system/clock";
import type { Box } from "./canvas";
import type { Fonts } from "./theme";

/** What a page is given to draw with. */
export interface PageArea {
	readonly box: Box;
	readonly fonts: Fonts;
	readonly clock: Clock;
}

/** A page while it is on the screen. Only that one takes RAM. */
export interface PageView {
	readonly contents: readonly Piu.Content[];
	/** Something on the board has changed. */
	refresh(): void;
	close(): void;
}

export interface Page {
	/** Shown in the status bar. */
	readonly title: string;
	open(area: PageArea): PageView;
}
