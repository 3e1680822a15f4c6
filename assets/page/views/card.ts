import { el, update } from "../../dom";
import { api } from "../api";
import { onChange, type View } from "../status";
import { button, card, Outcome, row, scroller, table } from "../widgets";

interface Entry {
	readonly name: string;
	/** Null for a folder. */
	readonly size: number | null;
}

function describeSize(bytes: number): string {
	const units = ["bytes", "KB", "MB", "GB"];
	const power = [1e3, 1e6, 1e9].filter((limit) => bytes >= limit).length;
	return `${(bytes / 1000 ** power).toFixed(power > 0 ? 1 : 0)} ${units[power]}`;
}

/** The files on the microSD card, a folder at a time. It is hidden unless a card is wanted. */
export function cardFiles(): View {
	const [state, trail, list, outcome] = [el("p"), row(), scroller("Files"), new Outcome()];
	const element = card("Files on the card", state, trail, list, outcome.element);
	let isPresent = false;
	element.hidden = true;

	const open = (names: readonly string[]): Promise<void> => outcome.of(() => show(names));
	function cellsOf(names: readonly string[], { name, size }: Entry): (Node | string)[] {
		const path = [...names, name];
		if (size === null) return [button(name, () => open(path)), "Folder"];
		const link = el("a", { href: `/api/card/file?path=${path.join("/")}`, download: "" }, name);
		return [link, describeSize(size)];
	}
	async function show(names: readonly string[]): Promise<void> {
		const entries = await api<Entry[]>("GET", `/api/card/files?path=${names.join("/")}`);
		// The newest day or year comes first.
		entries.sort((a, b) => (names.length > 0 ? -1 : 1) * a.name.localeCompare(b.name));
		const steps = ["signalbox", ...names];
		trail.replaceChildren(
			...steps.map((name, depth) => button(`${name} /`, () => open(names.slice(0, depth)))),
		);
		const rows = entries.map((entry) => cellsOf(names, entry));
		const empty = el("p", { class: "empty" }, "Nothing yet.");
		list.replaceChildren(rows.length > 0 ? table(["Name", "Size"], rows) : empty);
	}
	const follow = onChange(async () => {
		for (const part of [trail, list]) part.hidden = !isPresent;
		if (isPresent) await show([]);
	});

	return {
		cards: [element],
		onStatus({ card: status, faults }) {
			element.hidden = !status;
			if (!status) return;
			const fault = faults.find(({ part }) => part === "card")?.message;
			const usual = status.free === null ? "looking for it" : `${describeSize(status.free)} free`;
			update(state, [el("span", { class: fault ? "error" : "" }, `microSD: ${fault ?? usual}.`)]);
			isPresent = status.present;
			follow(isPresent);
		},
	};
}
