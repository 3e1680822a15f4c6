import { el, facts, update } from "../../dom";
import { api } from "../api";
import { Chart, withGaps } from "../chart";
import { onChange, type View } from "../status";
import { button, card, form, labelled, Outcome, randomHex, row, select } from "../widgets";
import { totalsCards } from "./meter-totals";

interface Sender {
	readonly id: string;
	readonly name: string;
}

interface State {
	readonly id: string;
	readonly ts: number;
	readonly e_kwh: number;
	readonly p_w: number | null;
}

interface Point {
	readonly ts: number;
	readonly min_w: number | null;
	readonly max_w: number;
	readonly mean_w: number;
}

const HOUR = 3600;
const POINTS = 240;
/** Seconds. A sender on a slow link may leave this long between two samples. */
const MAX_GAP = 300;

const nameOf = ({ id, name }: Sender): string => (name ? `${name} (${id})` : id);
const when = (seconds: number): string =>
	new Date(1000 * seconds).toLocaleString([], { dateStyle: "short", timeStyle: "short" });

function historyCard(): { cards: HTMLElement[]; show(senders: Sender[], states: State[]): void } {
	const sender = select([]);
	const range = select([
		[HOUR, "An hour"],
		[6 * HOUR, "Six hours"],
		[24 * HOUR, "A day"],
		[168 * HOUR, "A week"],
	]);
	const resolution = select([
		[0, "Automatic"],
		[10, "10 s"],
		[60, "1 min"],
		[900, "15 min"],
		[HOUR, "1 h"],
	]);
	const picture = new Chart();
	const download = el("a", {}, "Download as CSV");
	const totals = totalsCards();
	let latest: State[] = [];

	const draw = onChange(async () => {
		const to = (latest.find(({ id }) => id === sender.value)?.ts ?? 0) + 1;
		const from = Math.max(0, to - Number(range.value));
		const step = Number(resolution.value) || Math.ceil(Number(range.value) / POINTS);
		const query = `id=${sender.value}&from=${from}&to=${to}`;
		const points = await api<Point[]>("GET", `/api/meters/history?${query}&step=${step}`);
		const all = withGaps(
			points.map((point) => ({ ...point, time: Math.max(point.ts, from) })),
			Math.max(3 * step, MAX_GAP),
		);
		const column = (name: "min_w" | "mean_w" | "max_w"): (number | null)[] =>
			all.map((point) => point[name] ?? null);
		download.href = `/api/meters/history.csv?${query}`;
		picture.show({
			label: "Power in W: the mean, between the lowest and the highest",
			unit: "W",
			times: all.map(({ time }) => time),
			values: column("mean_w"),
			spread: [column("min_w"), column("max_w")],
			from,
			to,
			style: "line",
		});
	});
	const redraw = (): void => {
		const newest = latest.find(({ id }) => id === sender.value)?.ts;
		if (sender.value) draw([sender.value, range.value, resolution.value, newest].join());
		totals.show(sender.value, newest ?? 0);
	};

	const choices = row(
		labelled("Sender", sender),
		labelled("Range", range),
		labelled("Resolution", resolution),
	);
	const element = card("History", choices, picture.element, row(download));
	element.classList.add("wide");
	choices.onchange = redraw;
	return {
		cards: [element, ...totals.cards],
		show(senders, states) {
			latest = states;
			element.hidden = senders.length === 0;
			update(
				sender,
				senders.map((each) => el("option", { value: each.id }, nameOf(each))),
			);
			redraw();
		},
	};
}

function pairingCard(onPaired: () => void): { element: HTMLElement; id: HTMLInputElement } {
	const id = el("input", { class: "hex", required: "", autocomplete: "off" });
	const name = el("input");
	const outcome = new Outcome();
	const pair = async (): Promise<string> => {
		const key = randomHex(16);
		const paired = await api<Sender[]>("GET", "/api/meters/senders");
		const former = paired.find((sender) => sender.id === id.value.trim().toLowerCase());
		if (
			former &&
			!confirm(`${nameOf(former)} is paired already. Give it a new key in place of its old one?`)
		)
			return "Nothing was changed.";
		await api("POST", "/api/meters/senders", { id: id.value, name: name.value, key });
		id.value = name.value = "";
		onPaired();
		return `Paired. Enter this as the sender's link key; it is not shown again: ${key}`;
	};
	const fields = form(
		() => outcome.of(pair),
		el("p", { class: "empty" }, "For a sender whose firmware cannot pair by a code under Nodes."),
		labelled("Its id, as its display shows it", id),
		labelled("Name", name),
		row(el("button", {}, "Pair"), outcome.element),
	);
	return { element: card("Pair a sender", fields), id };
}

export function metersView(): View {
	const list = el("dl");
	const outcome = new Outcome();
	const history = historyCard();
	const pairing = pairingCard(() => refresh(Date.now()));

	const unpair = (sender: Sender): void => {
		if (!confirm(`Stop taking readings from ${nameOf(sender)}?`)) return;
		const path = `/api/meters/senders?id=${sender.id}`;
		outcome.of(() => api("DELETE", path).then(() => refresh(Date.now())));
	};
	const describe = (sender: Sender, state: State | undefined): HTMLElement =>
		el(
			"div",
			{},
			el(
				"strong",
				{},
				state ? `${state.p_w ?? "–"} W, ${state.e_kwh.toFixed(3)}\u00a0kWh` : "Not heard yet",
			),
			row(
				state && el("small", {}, when(state.ts)),
				button("Unpair", () => unpair(sender)),
			),
		);
	const refresh = onChange(async () => {
		const senders = await api<Sender[]>("GET", "/api/meters/senders");
		const states = await api<State[]>("GET", "/api/meters");
		const stateOf = ({ id }: Sender): State | undefined => states.find((state) => state.id === id);
		const rows = senders.map((each) => [nameOf(each), describe(each, stateOf(each))] as const);
		update(list, facts(rows.length > 0 ? rows : [["Senders", "None is paired yet."]]));
		history.show(senders, states);
	});

	const meters = card("Meters", list, outcome.element);
	meters.classList.add("wide");
	return {
		cards: [meters, ...history.cards, pairing.element],
		onStatus({ receiver }) {
			pairing.id.placeholder = receiver?.strangers.at(-1) ?? "";
			refresh(receiver?.stored ?? 0);
		},
	};
}
