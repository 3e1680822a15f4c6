// The cards that lead the Status view of a sensor.
import { el, update } from "../../dom";
import { api } from "../api";
import { chart } from "../chart";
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

function dayChart({ id, name, unit, kind }: Reading, points: readonly Point[]): Element {
	const isState = STATE_KINDS.includes(kind);
	const marks = points.flatMap(({ age, values: { [id]: value } }) =>
		value === undefined ? [] : [{ x: -age, low: isState ? 0 : value, high: value }],
	);
	return chart({
		label: `${name}${unit && ` in ${unit}`}`,
		marks,
		from: [-DAY_SECONDS, "a day ago"],
		to: [POINT_SECONDS, "now"],
		step: isState ? POINT_SECONDS : undefined,
		isDense: true,
	});
}

export function readingsCard(): Required<View> {
	const [list, picture, shown] = [el("div", { class: "tiles" }), el("div"), select([])];
	const element = card("Readings", list, labelled("The last day", shown), picture);
	let readings: readonly Reading[] = [];
	let points: readonly Point[] = [];
	const draw = (): void => {
		const reading = readings.find(({ id }) => id === shown.value);
		update(picture, reading ? [dayChart(reading, points)] : []);
	};
	const load = onChange(async () => {
		points = await api<Point[]>("GET", "/api/sensors/history");
		draw();
	});
	element.hidden = true;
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
