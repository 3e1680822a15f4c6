import { type Box, Canvas } from "./canvas";
import { rectangle } from "./shapes";
import { type Font, type Fonts, printable, textWidth } from "./theme";

export interface Indicators {
	/** From 0 to 3; undefined while not connected. */
	readonly wifiBars: number | undefined;
	readonly accessPoint: boolean;
	/** Undefined without a battery. */
	readonly batteryPercent: number | undefined;
	readonly fault: boolean;
}

export interface StatusBarState extends Indicators {
	readonly title: string;
	/** -1 for a page outside the carousel. */
	readonly page: number;
	readonly pageCount: number;
}

const FULL_HEIGHT = 14;
const COMPACT_HEIGHT = 8;
const GAP = 3;
const BATTERY_WIDTH = 12;
const BARS_WIDTH = 8;

export function statusBarHeight({ height }: Box): number {
	if (height < 24) return 0;
	return height < 56 ? COMPACT_HEIGHT : FULL_HEIGHT;
}

/** The page's title and the indicators, over a mark that shows where this page lies among all. */
export class StatusBar extends Canvas {
	readonly #font: Font;
	/** Of the indicators. */
	readonly #size: number;
	#state: StatusBarState | undefined;

	constructor(box: Box, fonts: Fonts) {
		super(box);
		const compact = box.height === COMPACT_HEIGHT;
		this.#font = compact ? fonts.tiny : fonts.small;
		this.#size = compact ? 5 : 7;
	}

	show(state: StatusBarState): void {
		if (JSON.stringify(state) === JSON.stringify(this.#state)) return;
		this.#state = state;
		this.redraw();
	}

	protected draw(): void {
		const state = this.#state;
		if (!state) return;
		const { width } = this;
		const title = printable(state.title);
		this.write(title, this.#font, 0, 0);

		// The most important comes first, and what would touch the title is left out.
		const start = textWidth(title, this.#font) + GAP;
		let right = width;
		const place = (needed: number, draw: (left: number) => void): void => {
			if (right - needed < start) return;
			draw(right - needed);
			right -= needed + GAP;
		};
		const word = (text: string): void =>
			place(textWidth(text, this.#font), (left) => this.write(text, this.#font, left, 0));
		const { batteryPercent, wifiBars } = state;
		if (state.fault) word(width > 96 ? "FAULT" : "!");
		if (batteryPercent !== undefined)
			place(BATTERY_WIDTH, (left) => this.drawBattery(left, batteryPercent));
		if (wifiBars !== undefined) place(BARS_WIDTH, (left) => this.drawBars(left, wifiBars));
		if (state.accessPoint) word("AP");

		const from = Math.round((width * state.page) / state.pageCount);
		const to = Math.round((width * (state.page + 1)) / state.pageCount);
		if (this.height === FULL_HEIGHT) this.fill(0, 10, width, 1);
		if (state.page >= 0) this.fill(from, this.height === FULL_HEIGHT ? 9 : 6, to - from, 1);
	}

	private drawBattery(left: number, percent: number): void {
		const height = this.#size;
		rectangle(this, { left, top: 0, width: BATTERY_WIDTH - 1, height });
		this.fill(left + BATTERY_WIDTH - 1, 2, 1, height - 4);
		this.fill(left + 2, 2, Math.round((7 * percent) / 100), height - 4);
	}

	private drawBars(left: number, bars: number): void {
		for (let bar = 0; bar < 3; bar++) {
			const height = bar < bars ? Math.max(2, this.#size - 2 * (2 - bar)) : 1;
			this.fill(left + 3 * bar, this.#size - height, 2, height);
		}
	}
}
