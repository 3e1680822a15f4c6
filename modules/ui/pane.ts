import "piu/MC";
import type * as Piu from "piu/MC";
import type { Screen } from "signalbox/display/screen";
import { Alarm, type Clock } from "signalbox/system/clock";
import type { Box, Canvas } from "./canvas";
import type { Input, Page, PageView, Stage } from "./page";
import { DARK, Fonts } from "./theme";

/** The Piu application and what its panes share. */
export interface Desk {
	readonly screen: Screen;
	readonly application: Piu.Application;
	readonly fonts: Fonts;
	readonly clock: Clock;
}

/** Poco keeps up to 24 bytes for each glyph on a panel, and Piu about 16 for each run of pixels. */
const DISPLAY_LIST_BYTES_FOR_64_ROWS = 8704;
const COMMAND_LIST_BYTES = 4096;

/** Piu notes what must be drawn again in up to six numbers for each row of a page. */
const REGION_LENGTH = 128;

export function openDesk(screen: Screen, clock: Clock): Desk {
	Object.assign(globalThis, { screen });
	const application = new Application(null, {
		skin: new Skin({ fill: DARK }),
		displayListLength: DISPLAY_LIST_BYTES_FOR_64_ROWS * Math.ceil(screen.height / 64),
		commandListLength: COMMAND_LIST_BYTES + 1024 * (screen.panels.length - 1),
		regionLength: REGION_LENGTH * Math.ceil(screen.height / 64),
		touchCount: 0,
	} as Piu.ApplicationDictionary);
	return { screen, application, fonts: new Fonts(), clock };
}

/** A place for one page at a time. */
export class Pane implements Stage {
	readonly fonts: Fonts;
	readonly clock: Clock;
	box: Box = { left: 0, top: 0, width: 0, height: 0 };
	readonly #application: Piu.Application;
	readonly #due = new Alarm(this.refreshNow, this);
	#widgets: Canvas[] = [];
	#view: PageView | undefined;

	constructor({ application, fonts, clock }: Desk) {
		this.#application = application;
		this.fonts = fonts;
		this.clock = clock;
	}

	add<Widget extends Canvas>(widget: Widget): Widget {
		this.#widgets.push(widget);
		this.#application.add(widget.content);
		return widget;
	}

	clear(): void {
		for (const widget of this.#widgets) {
			widget.close();
			this.#application.remove(widget.content);
		}
		this.#widgets = [];
	}

	open(page: Page, box: Box): void {
		this.close();
		this.box = box;
		this.#view = page.open(this);
		this.refresh();
	}

	close(): void {
		this.clear();
		this.#view = undefined;
		this.#due.cancel();
	}

	/** Brings the page up to date in a later turn, however often it is called in this one. */
	refresh(): void {
		if (this.#view) this.#due.set(0);
	}

	handle(input: Input): boolean {
		const used = this.#view?.handle?.(input) ?? false;
		if (used) this.refresh();
		return used;
	}

	private refreshNow(): void {
		const again = this.#view?.refresh?.();
		if (again !== undefined) this.#due.set(again);
	}
}
