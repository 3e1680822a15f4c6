import { Canvas } from "./canvas";
import { type Font, printable, textWidth } from "./theme";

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
	readonly page: number;
	readonly pageCount: number;
}

export const STATUS_BAR_HEIGHT = 12;
const GAP = 4;
const BATTERY_WIDTH = 12;
const BARS_WIDTH = 8;
const RULE_TOP = 10;

/** The page's title and the indicators, over a rule that is thick where this page lies. */
export class StatusBar extends Canvas {
	readonly #font: Font;
	#state: StatusBarState | undefined;

	constructor(width: number, font: Font) {
		super({ left: 0, top: 0, width, height: STATUS_BAR_HEIGHT });
		this.#font = font;
	}

	show(state: StatusBarState): void {
		if (JSON.stringify(state) === JSON.stringify(this.#state)) return;
		this.#state = state;
		this.redraw();
	}

	protected draw(): void {
		const state = this.#state;
		if (!state) return;
		const { width } = this.box;
		this.write(printable(state.title), this.#font, 0, 0);

		let right = width;
		if (state.batteryPercent !== undefined) right = this.#drawBattery(right, state.batteryPercent);
		if (state.wifiBars !== undefined) right = this.#drawBars(right, state.wifiBars);
		if (state.accessPoint) right = this.#drawWord(right, "AP");
		if (state.fault) this.#drawWord(right, "FAULT");

		const from = Math.round((width * state.page) / state.pageCount);
		const to = Math.round((width * (state.page + 1)) / state.pageCount);
		this.fill(0, RULE_TOP, width, 1);
		this.fill(from, RULE_TOP - 1, to - from, 1);
	}

	// Each indicator ends at `right`, and returns where the next one ends.

	#drawBattery(right: number, percent: number): number {
		const left = right - BATTERY_WIDTH;
		this.fill(left, 0, 11, 1);
		this.fill(left, 6, 11, 1);
		this.fill(left, 0, 1, 7);
		this.fill(left + 10, 0, 1, 7);
		this.fill(left + 11, 2, 1, 3);
		this.fill(left + 2, 2, Math.round((7 * percent) / 100), 3);
		return left - GAP;
	}

	#drawBars(right: number, bars: number): number {
		const left = right - BARS_WIDTH;
		for (let bar = 0; bar < 3; bar++) {
			const height = bar < bars ? 3 + 2 * bar : 1;
			this.fill(left + 3 * bar, 7 - height, 2, height);
		}
		return left - GAP;
	}

	#drawWord(right: number, word: string): number {
		const left = right - textWidth(word, this.#font);
		this.write(word, this.#font, left, 0);
		return left - GAP;
	}
}
