import "piu/MC";
import type * as Piu from "piu/MC";
import type { PagedScreen } from "signalbox/display/paged-screen";
import { Alarm, type Clock } from "signalbox/system/clock";
import type { Page, PageArea, PageView } from "./page";
import { type Indicators, STATUS_BAR_HEIGHT, StatusBar } from "./status-bar";
import { DARK, loadFonts } from "./theme";

export interface CarouselOptions {
	readonly screen: PagedScreen;
	readonly clock: Clock;
	indicators(): Indicators;
}

/** Room for a screen full of text: Poco keeps up to 24 bytes for each glyph. */
const DISPLAY_LIST_BYTES = 5120;
const COMMAND_LIST_BYTES = 2048;
const PAGE_TOP = STATUS_BAR_HEIGHT + 2;

/** The Piu application: a status bar over one page at a time. */
export class Carousel {
	readonly #options: CarouselOptions;
	readonly #application: Piu.Application;
	readonly #statusBar: StatusBar;
	readonly #area: PageArea;
	readonly #update = new Alarm(() => this.#refreshNow());
	#pages: readonly Page[] = [];
	#page: Page | undefined;
	#view: PageView | undefined;

	constructor(options: CarouselOptions) {
		const { screen, clock } = options;
		const { width, height } = screen;
		this.#options = options;
		Object.assign(globalThis, { screen });
		this.#application = new Application(null, {
			skin: new Skin({ fill: DARK }),
			displayListLength: DISPLAY_LIST_BYTES,
			commandListLength: COMMAND_LIST_BYTES,
			touchCount: 0,
		});
		const fonts = loadFonts();
		this.#area = {
			box: { left: 0, top: PAGE_TOP, width, height: height - PAGE_TOP },
			fonts,
			clock,
		};
		this.#statusBar = new StatusBar(width, fonts.small);
		this.#application.add(this.#statusBar.content);
	}

	/** Stays on the present page if it is among them, and otherwise shows the first. */
	setPages(pages: readonly Page[]): void {
		this.#pages = pages;
		this.show(this.#page && pages.includes(this.#page) ? this.#page : pages[0]);
	}

	next(): void {
		this.show(this.#pages[(this.#index + 1) % this.#pages.length]);
	}

	show(page: Page): void {
		this.refresh();
		if (page === this.#page) return;
		this.#view?.close();
		for (const content of this.#view?.contents ?? []) this.#application.remove(content);
		this.#page = page;
		this.#view = page.open(this.#area);
		for (const content of this.#view.contents) this.#application.add(content);
	}

	/** Brings the screen up to date in a later turn, however often it is called in this one. */
	refresh(): void {
		if (!this.#update.pending) this.#update.set(0);
	}

	get #index(): number {
		return this.#pages.indexOf(this.#page as Page);
	}

	#refreshNow(): void {
		this.#view?.refresh();
		this.#statusBar.show({
			...this.#options.indicators(),
			title: this.#page?.title ?? "",
			page: this.#index,
			pageCount: this.#pages.length,
		});
	}
}
