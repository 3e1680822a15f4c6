import uPlot from "uplot";
import { el } from "../dom";

export interface ChartData {
	readonly label: string;
	readonly unit: string;
	/** Unix seconds, rising. */
	readonly times: readonly number[];
	/** Null where there is none. */
	readonly values: readonly (number | null)[];
	/** Around each value, the lowest and the highest. */
	readonly spread?: readonly [readonly (number | null)[], readonly (number | null)[]];
	readonly from: number;
	readonly to: number;
	readonly style: "line" | "dots" | "bars";
}

const HEIGHT = 170;
const DAY_SECONDS = 86_400;

/** It is asked at each drawing, so that a change to dark mode shows. */
function colour(name: string, opacity = ""): () => string {
	return () => getComputedStyle(document.body).getPropertyValue(`--${name}`).trim() + opacity;
}

function timeLabel(seconds: number, step: number): string {
	const date = new Date(1000 * seconds);
	if (step >= DAY_SECONDS) return date.toLocaleDateString([], { month: "short", day: "numeric" });
	return date.toLocaleTimeString([], { timeStyle: step < 60 ? "medium" : "short" });
}

/** With a margin, which also gives a value that never changes an axis near to it. */
function rangeOf(style: ChartData["style"], least: number, most: number): [number, number] {
	const margin = (most - least) / 10 || 1;
	return style === "bars" ? [0, most || 1] : [least - margin, most + margin];
}

function seriesFor({ style, spread }: ChartData): uPlot.Series[] {
	const stroke = colour("accent");
	const styles: Record<ChartData["style"], uPlot.Series> = {
		// A value between two gaps has no line, so it gets a dot.
		line: { stroke, width: 2, points: { size: 3, fill: stroke, show: !spread } },
		dots: { stroke, paths: () => null, points: { show: true, size: 6, fill: stroke } },
		bars: {
			fill: stroke,
			width: 0,
			paths: uPlot.paths.bars?.({ size: [0.8, 24, 1] }),
			points: { show: false },
		},
	};
	const bound = { points: { show: false } };
	return [{}, styles[style], ...(spread ? [bound, bound] : [])];
}

/** Values over time, as wide as its card. Pointing at it, or touching it, tells a value. */
export class Chart {
	readonly element: HTMLElement;
	readonly #caption = el("figcaption");
	readonly #picture = el("div", { class: "plot", role: "img" });
	readonly #pointed = el("small", { class: "pointed" });
	#plot: uPlot | undefined;
	#data: ChartData | undefined;

	constructor() {
		this.element = el("figure", {}, this.#caption, this.#picture, this.#pointed);
		new ResizeObserver(() => this.#draw()).observe(this.#picture);
		// uPlot follows a mouse by itself, but not a finger.
		this.#picture.onpointerdown = this.#picture.onpointermove = ({ clientX, pointerType }) => {
			const plot = this.#plot;
			if (pointerType !== "mouse")
				plot?.setCursor({
					left: Math.max(0, clientX - plot.over.getBoundingClientRect().left),
					top: 10,
				});
		};
	}

	show(data: ChartData): void {
		if (JSON.stringify(data) === JSON.stringify(this.#data)) return;
		const isEmpty = data.values.every((value) => value === null);
		this.#data = data;
		this.#picture.ariaLabel = data.label;
		this.#picture.hidden = this.#pointed.hidden = isEmpty;
		this.#caption.textContent = isEmpty ? `${data.label}: nothing yet.` : data.label;
		this.#draw();
	}

	#draw(): void {
		const [data, width] = [this.#data, this.#picture.clientWidth];
		this.#plot?.destroy();
		this.#plot = undefined;
		if (!data || width === 0) return;
		const { times, values, spread, from, to, style } = data;
		const axis = {
			stroke: colour("quiet"),
			grid: { stroke: colour("line"), width: 1 },
			ticks: { show: false },
		};
		const options: uPlot.Options = {
			width,
			height: HEIGHT,
			padding: [8, 26, 0, 0],
			legend: { show: false },
			cursor: { y: false, drag: { x: false }, points: { show: false } },
			scales: {
				x: { range: [from, to] },
				y: { range: (_, least, most) => rangeOf(style, least, most) },
			},
			axes: [
				{
					...axis,
					size: 28,
					space: 62,
					values: (_, ticks, __, ___, step) => ticks.map((tick) => timeLabel(tick, step)),
				},
				{
					...axis,
					size: (_, labels) => 14 + 7 * Math.max(2, ...(labels ?? []).map(({ length }) => length)),
				},
			],
			series: seriesFor(data),
			bands: spread && [{ series: [3, 2], fill: colour("accent", "55") }],
			hooks: { setCursor: [({ cursor }) => this.#tell(data, cursor.idx)] },
		};
		this.#plot = new uPlot(
			options,
			[[...times], ...[values, ...(spread ?? [])].map((column) => [...column])],
			this.#picture,
		);
	}

	#tell({ times, values, spread, unit }: ChartData, index: number | null | undefined): void {
		if (index === null || index === undefined) {
			this.#pointed.textContent = "Touch the chart for a value.";
			return;
		}
		const when = new Date(1000 * times[index]).toLocaleString([], {
			dateStyle: "short",
			timeStyle: "short",
		});
		const range = spread ? `, from ${spread[0][index]} to ${spread[1][index]}` : "";
		const value = values[index] === null ? "no value" : `${values[index]} ${unit}`.trim() + range;
		this.#pointed.textContent = `${when}: ${value}`;
	}
}

/** Adds an entry without a value wherever more than `step` passes, which breaks the line there. */
export function withGaps<Point extends { time: number }>(
	points: readonly Point[],
	step: number,
): (Partial<Point> & { time: number })[] {
	return points.flatMap((point, index) => {
		const before = points[index - 1]?.time ?? point.time;
		return point.time - before > step ? [{ time: before + 1 } as Point, point] : [point];
	});
}
