import { el, svg } from "../dom";

/** A value, or a range with its mean. */
export interface Mark {
	readonly x: number;
	readonly low: number;
	readonly high: number;
	readonly mean?: number;
}

export interface Chart {
	readonly label: string;
	readonly marks: readonly Mark[];
	/** Where the axis starts and ends, and how those places are named. */
	readonly from: readonly [number, string];
	readonly to: readonly [number, string];
	/** How much of the axis a mark covers. Without it, marks are dots. */
	readonly step?: number;
	/** Many dots, which are then small, on an axis that keeps close to them. */
	readonly isDense?: boolean;
}

const [WIDTH, HEIGHT, LEFT, TOP, BOTTOM] = [320, 130, 42, 8, 110];

/** About four round numbers that span the range. */
function ticks(low: number, high: number): number[] {
	const rough = Math.max(high - low, 0.1) / 3;
	const decade = 10 ** Math.floor(Math.log10(rough));
	const size = decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
	const first = Math.floor(low / size);
	const length = Math.max(2, Math.ceil(high / size) - first + 1);
	return Array.from({ length }, (_, index) => Number(((first + index) * size).toFixed(3)));
}

export function chart({ label, marks, from, to, step, isDense }: Chart): Element {
	if (marks.length === 0) return el("p", { class: "empty" }, `${label}: nothing yet.`);
	const margin = isDense ? 0 : 3;
	const levels = ticks(
		marks.reduce((least, { low }) => Math.min(least, low), step ? 0 : marks[0].low - margin),
		marks.reduce((most, { high }) => Math.max(most, high), step ? 0 : marks[0].high + margin),
	);
	const span = levels[levels.length - 1] - levels[0];
	const x = (value: number): number =>
		LEFT + ((WIDTH - LEFT - 4) * (value - from[0])) / (to[0] - from[0] || 1);
	const y = (value: number): number => BOTTOM - ((BOTTOM - TOP) * (value - levels[0])) / span;
	const width = Math.max(0.6, x(from[0] + (step ?? 0)) - LEFT);
	const bar = (at: number, low: number, high: number): string =>
		`M${x(at)} ${y(high) - 0.6}h${width}V${y(low) + 0.6}h${-width}z`;
	const shapes = marks.map(({ x: at, low, high }) =>
		step ? bar(at, low, high) : `M${x(at)} ${y(low)}h0`,
	);
	const means = marks.map(({ x: at, mean }) => (mean === undefined ? "" : bar(at, mean, mean)));
	const picture = svg(
		"svg",
		{ viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": label },
		...levels.flatMap((level) => [
			svg("path", { class: "grid", d: `M${LEFT} ${y(level)}H${WIDTH}` }),
			svg("text", { x: LEFT - 5, y: y(level) + 3.5, "text-anchor": "end" }, `${level}`),
		]),
		svg("path", { class: step ? "bars" : `dots${isDense ? " dense" : ""}`, d: shapes.join("") }),
		svg("path", { class: "means", d: means.join("") }),
		svg("text", { x: LEFT, y: HEIGHT - 3 }, from[1]),
		svg("text", { x: WIDTH, y: HEIGHT - 3, "text-anchor": "end" }, to[1]),
	);
	return el("figure", {}, el("figcaption", {}, label), picture);
}
