import { Alarm } from "signalbox/system/clock";
import type { Box } from "./canvas";
import type { Input, Page } from "./page";
import { type Desk, Pane } from "./pane";
import { type Indicators, StatusBar, statusBarHeight } from "./status-bar";

/** The first panel: a status bar over one page at a time. */
export class Carousel {
	readonly #desk: Desk;
	readonly #indicators: () => Indicators;
	readonly #pane: Pane;
	readonly #barPane: Pane;
	readonly #advance = new Alarm(this.turnForward, this);
	#box: Box | undefined;
	#pages: readonly Page[] = [];
	#page: Page | undefined;
	#advanceAfter = 0;

	/** It shows nothing until it is placed. */
	constructor(desk: Desk, indicators: () => Indicators) {
		this.#desk = desk;
		this.#indicators = indicators;
		this.#pane = new Pane(desk);
		this.#barPane = new Pane(desk);
	}

	get pages(): readonly Page[] {
		return this.#pages;
	}

	get page(): Page | undefined {
		return this.#page;
	}

	/** Undefined takes it off the screen, and stops its timers. */
	place(box: Box | undefined): void {
		this.#box = box;
		this.open();
	}

	/** Milliseconds on each page; 0 waits for the owner. */
	advanceEvery(ms: number): void {
		this.#advanceAfter = ms;
		this.planAdvance();
	}

	/** Stays on the page of the same title if there is one, and otherwise shows the first. */
	setPages(pages: readonly Page[]): void {
		this.#pages = pages;
		this.show(pages.find(({ title }) => title === this.#page?.title) ?? pages[0]);
	}

	/** The page need not be one of the carousel's. */
	show(page: Page): void {
		if (page === this.#page) {
			this.refresh();
			return;
		}
		this.#page = page;
		this.open();
	}

	handle(input: Input): void {
		if (this.#pane.handle(input)) this.planAdvance();
		else this.turn(input === "previous" ? -1 : 1);
	}

	refresh(): void {
		this.#pane.refresh();
		this.#barPane.refresh();
	}

	private turn(by: number): void {
		const { length } = this.#pages;
		const next = this.#pages[(this.#pages.indexOf(this.#page as Page) + by + length) % length];
		if (next !== this.#page) this.#desk.screen.slide(by > 0);
		this.show(next);
	}

	private planAdvance(): void {
		if (this.#advanceAfter > 0 && this.#box) this.#advance.set(this.#advanceAfter);
		else this.#advance.cancel();
	}

	private open(): void {
		const [box, page] = [this.#box, this.#page];
		this.planAdvance();
		this.#barPane.close();
		this.#pane.close();
		if (!box || !page) return;
		const barHeight = page.fullScreen ? 0 : statusBarHeight(box);
		this.#pane.open(page, { ...box, top: box.top + barHeight, height: box.height - barHeight });
		if (barHeight === 0) return;
		const { title } = page;
		const open: Page["open"] = (stage) => {
			const bar = stage.add(new StatusBar(stage.box, stage.fonts));
			const refresh = (): undefined => {
				const pages = this.#pages;
				bar.show({
					...this.#indicators(),
					title,
					page: pages.indexOf(page),
					pageCount: pages.length,
				});
			};
			return { refresh };
		};
		this.#barPane.open({ title, open }, { ...box, height: barHeight });
	}

	private turnForward(): void {
		this.turn(1);
	}
}
