import { el, update } from "../../dom";
import { api } from "../api";
import { mirror } from "../live";
import { sectionsOf } from "../schema";
import { settingsForm } from "../settings-form";
import type { View } from "../status";
import { button, card, Outcome, row } from "../widgets";
import { timetableView } from "./timetable";

/** The page that shows the effect of each section. */
const PAGES: Readonly<Record<string, string>> = {
	"Railway clock": "Departures",
	Weather: "Weather",
	"Time clock": "Time clock",
};

export function displayView(): View {
	const outcome = new Outcome();
	const pages = row();
	const use = (input: object): Promise<void> =>
		outcome.of(() => api("POST", "/api/display", input));
	const preview = (page: string | undefined): void => {
		if (page) api("POST", "/api/display", { page }).catch(() => {});
	};
	const forms = sectionsOf("display").map((section) => {
		const download = el("a", { href: "/api/timeclock.csv" }, "Download the log");
		const more = "timeclock.jobs" in section.fields ? [download] : [];
		return settingsForm(section, {
			more,
			fold: "display.message" in section.fields ? "open" : "closed",
			onSaved: () => preview(PAGES[section.title]),
		});
	});
	const presses = row(
		button("Short press", () => use({ input: "next" })),
		button("Long press", () => use({ input: "select" })),
		outcome.element,
	);
	const timetable = timetableView(() => preview("Departures"));
	return {
		cards: [
			el("div", { class: "preview" }, mirror),
			card("Pages", pages, presses),
			...forms,
			...timetable.cards,
		],
		hasUnsaved: timetable.hasUnsaved,
		onStatus({ display }) {
			const choose = (page: string): HTMLElement =>
				Object.assign(
					button(page, () => use({ page })),
					{ ariaPressed: `${page === display?.page}` },
				);
			update(pages, (display?.pages ?? []).map(choose));
		},
	};
}
