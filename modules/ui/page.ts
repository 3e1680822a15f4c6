import type { Clock } from "signalbox/system/clock";
import type { Box, Canvas } from "./canvas";
import type { Fonts } from "./theme";

/** What a page is given to draw on. */
export interface Stage {
	readonly box: Box;
	readonly fonts: Fonts;
	readonly clock: Clock;
	/** It stays until `clear`, or until the page leaves the screen. */
	add<Widget extends Canvas>(widget: Widget): Widget;
	clear(): void;
}

/** A short press or a turn of the encoder moves on; a long press or a push selects. */
export type Input = "next" | "previous" | "select";

/** A page while it is on the screen. Only that one takes RAM. */
export interface PageView {
	/** Something on the board has changed. It may return the ms after which it wants another call. */
	refresh?(): number | undefined;
	/** Returns whether the page has used the input, which otherwise turns the carousel. */
	handle?(input: Input): boolean;
}

export interface Page {
	/** Shown in the status bar, and the page's name in `POST /api/display`. */
	readonly title: string;
	/** It does without the status bar. */
	readonly fullScreen?: boolean;
	open(stage: Stage): PageView;
}
