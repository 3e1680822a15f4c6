import { el } from "../../dom";
import { api, request } from "../api";
import type { View } from "../status";
import { button, card, filePicker, form, labelled, Outcome, row, select } from "../widgets";

type Train = Partial<Record<string, string | readonly string[]>>;

const COLUMNS: Readonly<Record<string, string>> = {
	time: "Time",
	destination: "Destination",
	platform: "Platform",
	stops: "Calling at",
	origin: "Arrives from",
	status: "Status",
};
const HINTS: Readonly<Record<string, string>> = {
	time: "9:05",
	stops: "One; Two",
	status: "On time",
};

function trainRow(train: Train): HTMLElement {
	const inputs = Object.entries(COLUMNS).map(([name, label]) => {
		const value = [train[name] ?? ""].flat().join("; ");
		return labelled(label, el("input", { name, value, placeholder: HINTS[name] ?? "" }));
	});
	const repeat = select([
		["daily", "Daily"],
		["hourly", "Hourly"],
	]);
	Object.assign(repeat, { name: "repeat", value: train.repeat ?? "daily" });
	const remove = button("Remove", () => element.remove());
	const element = el("li", { class: "train" }, ...inputs, labelled("Repeats", repeat), remove);
	return element;
}

function readRow(element: Element): Train {
	const inputs = element.querySelectorAll<HTMLInputElement>("[name]");
	const filled = Array.from(inputs).filter(({ value }) => value !== "" && value !== "daily");
	const train = Object.fromEntries(filled.map(({ name, value }) => [name, value]));
	return { ...train, stops: train.stops?.split(";") };
}

export function timetableView(onSaved: () => void): View {
	const list = el("ol", { class: "trains" });
	const outcome = new Outcome();
	const typed = (): Train[] => Array.from(list.children, readRow);
	let stored = "[]";
	const show = (trains: readonly Train[]): void => {
		list.replaceChildren(...trains.map(trainRow));
		stored = JSON.stringify(typed());
	};
	const store = (body: unknown): Promise<void> =>
		outcome.of(async () => {
			const { text, response } = await request("PUT", "/api/timetable", body);
			const ignored = response.headers.get("X-Ignored-Columns");
			show(JSON.parse(text));
			onSaved();
			return ignored ? `Saved, without the columns ${decodeURIComponent(ignored)}.` : "Saved.";
		});
	const add = (): void => {
		list.append(trainRow({}));
		list.lastElementChild?.querySelector("input")?.focus();
	};
	outcome.of(() => api<Train[]>("GET", "/api/timetable").then(show));
	const editor = form(
		() => store(typed()),
		list,
		row(el("button", {}, "Save the timetable"), button("Add a train", add), outcome.element),
	);
	const element = card(
		"Timetable",
		editor,
		filePicker("Replace it with a CSV or JSON file", store),
	);
	element.classList.add("wide");
	return { cards: [element], hasUnsaved: () => JSON.stringify(typed()) !== stored };
}
