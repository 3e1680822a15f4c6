// The cards that lead the Status view of a sensor.
import { el, update } from "../../dom";
import { api } from "../api";
import { Chart, type ChartData, withGaps } from "../chart";
import { onChange, type Reading, type View } from "../status";
import { card, labelled, select } from "../widgets";

interface Point {
	readonly age: number;
	readonly values: Readonly<Record<string, number | undefined>>;
}

const DAY_SECONDS = 86_400;
const POINT_SECONDS = 600;
const STATE_KINDS = ["contact", "motion", "level"];

export function tiles(readings: readonly Pick<Reading, "name" | "text">[]): HTMLElement[] {
	return readings.map(({ name, text }) =>
		el("div", { class: "tile" }, el("strong", {}, text), el("small", {}, name)),
	);
}

function dayChart(
	{ id, name, unit, kind }: Reading,
	points: readonly Point[],
	now: number,
): ChartData {
	const timed = points.map(({ age, values }) => ({ time: now - age, value: values[id] }));
	const all = withGaps(
		timed.sort((a, b) => a.time - b.time),
		3 * POINT_SECONDS,
	);
	return {
		label: `${name}${unit && ` in ${unit}`}`,
		unit,
		times: all.map(({ time }) => time),
		values: all.map(({ value }) => value ?? null),
		from: now - DAY_SECONDS,
		to: now + POINT_SECONDS,
		style: STATE_KINDS.includes(kind) ? "bars" : "line",
	};
}

export function readingsCard(): View {
	const [list, picture, shown] = [el("div", { class: "tiles" }), new Chart(), select([])];
	const element = card("Readings", list, labelled("The last day", shown), picture.element);
	let loadedAt = 0;
	let readings: readonly Reading[] = [];
	let points: readonly Point[] = [];
	const draw = (): void => {
		const reading = readings.find(({ id }) => id === shown.value);
		if (reading) picture.show(dayChart(reading, points, loadedAt));
	};
	const load = onChange(async () => {
		points = await api<Point[]>("GET", "/api/sensors/history");
		loadedAt = Date.now() / 1000;
		draw();
	});
	element.hidden = true;
	element.classList.add("wide");
	shown.onchange = draw;
	return {
		cards: [element],
		onStatus(status) {
			({ readings } = status);
			element.hidden = readings.length === 0;
			update(list, tiles(readings));
			update(
				shown,
				readings.map(({ id, name }) => el("option", { value: id }, name)),
			);
			const period = Math.floor(status.uptime / (1000 * POINT_SECONDS));
			if (readings.length > 0) load(`${period} ${readings.length}`);
		},
	};
}
