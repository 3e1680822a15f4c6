import { el, update } from "../../dom";
import { api } from "../api";
import { onChange } from "../status";
import { card, labelled, row, select } from "../widgets";

interface Total {
	/** Such as 2026-01-15, or 2026-01 for a month. */
	readonly date: string;
	readonly in_kwh: number;
	readonly out_kwh: number | null;
}

/** Seconds. The board reads two years of days for each answer, so it is not asked with every batch. */
const REFRESH_EVERY = 900;

function formatDate(date: string, options: Intl.DateTimeFormatOptions): string {
	return new Date(date).toLocaleDateString([], { ...options, timeZone: "UTC" });
}

const dayName = (date: string): string => formatDate(date, { weekday: "short", day: "numeric" });
const monthName = (date: string): string => formatDate(date, { month: "short", year: "numeric" });

/** Sums the totals whose dates agree in the first `length` characters. The newest comes first. */
function sumBy(totals: readonly Total[], length: number): Total[] {
	const sums = new Map<string, Total>();
	for (const total of totals) {
		const date = total.date.slice(0, length);
		const { in_kwh = 0, out_kwh = null } = sums.get(date) ?? {};
		const fed = total.out_kwh === null ? out_kwh : (out_kwh ?? 0) + total.out_kwh;
		sums.set(date, { date, in_kwh: in_kwh + total.in_kwh, out_kwh: fed });
	}
	return [...sums.values()].sort((a, b) => b.date.localeCompare(a.date));
}

function table(heading: string, totals: readonly Total[], name: (date: string) => string): Node {
	if (totals.length === 0) return el("p", { class: "empty" }, "Nothing yet.");
	const most = Math.max(...totals.flatMap(({ in_kwh, out_kwh }) => [in_kwh, out_kwh ?? 0])) || 1;
	const hasFed = totals.some(({ out_kwh }) => out_kwh !== null);
	const digits = [100, 10_000].filter((limit) => most < limit).length;
	const cell = (kWh: number | null, kind: string): HTMLElement => {
		const bar = el("div", { class: kind });
		bar.style.width = `${(100 * (kWh ?? 0)) / most}%`;
		const options = { minimumFractionDigits: digits, maximumFractionDigits: digits };
		return el("td", {}, kWh?.toLocaleString([], options) ?? "–", bar);
	};
	const headings = [heading, "Drawn", ...(hasFed ? ["Fed in"] : [])];
	return el(
		"table",
		{ class: "totals" },
		el("tr", {}, ...headings.map((text) => el("th", { scope: "col" }, text))),
		...totals.map(({ date, in_kwh, out_kwh }) =>
			el("tr", {}, el("td", {}, name(date)), cell(in_kwh, "drawn"), hasFed && cell(out_kwh, "fed")),
		),
	);
}

/** A meter's energy for each day of a month, and for each month. */
export function totalsCards(): { cards: HTMLElement[]; show(id: string, newest: number): void } {
	const month = select([]);
	const [dayTable, monthTable] = [el("div"), el("div")];
	const cards = [
		card("kWh a day", row(labelled("Month", month)), dayTable),
		card("kWh a month", monthTable),
	];
	let meter = "";
	let days: Total[] = [];

	const showDays = (): void => {
		const chosen = days.filter(({ date }) => date.startsWith(month.value));
		update(dayTable, [table("Day", chosen, dayName)]);
	};
	const load = onChange(async () => {
		days = sumBy(await api<Total[]>("GET", `/api/meters/totals?id=${meter}`), "2026-01-15".length);
		const months = sumBy(days, "2026-01".length);
		update(
			month,
			months.map(({ date }) => el("option", { value: date }, monthName(date))),
		);
		update(monthTable, [table("Month", months, monthName)]);
		showDays();
	});
	month.onchange = showDays;
	return {
		cards,
		show(id, newest) {
			meter = id;
			for (const each of cards) each.hidden = id === "";
			if (id) load(`${id} ${days.length > 1 ? Math.floor(newest / REFRESH_EVERY) : newest}`);
		},
	};
}
