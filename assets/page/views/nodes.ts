import { el, update } from "../../dom";
import { api } from "../api";
import { linked } from "../links";
import { combine, onChange, type Reading, type View } from "../status";
import { button, card, Outcome, row } from "../widgets";
import { hostingCard } from "./pairing";
import { tiles } from "./readings";

interface PairedNode {
	readonly id: string;
	readonly kind: "sensor" | "meter";
	readonly name: string;
	readonly readings?: readonly Reading[];
	/** A meter's latest sample. */
	readonly sample?: { readonly id: string; readonly e_kwh: number; readonly p_w: number | null };
	readonly missing?: readonly string[];
	readonly battery?: { percent: number } | null;
	readonly rssi?: number | null;
	readonly heardAt?: number | null;
	readonly silent?: boolean;
	readonly output?: boolean | null;
	readonly interval?: number | null;
	readonly waiting?: { output?: boolean; interval?: number };
}

function noteOf({ kind, rssi, battery, heardAt, silent, interval, waiting }: PairedNode): string {
	if (kind === "meter") return "A meter. Its history is under Meters.";
	if (rssi === null) return "Not heard yet.";
	const when =
		heardAt && new Date(heardAt).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
	const hasWish = waiting?.output !== undefined || waiting?.interval !== undefined;
	return [
		silent && "Silent",
		when && `heard ${when}`,
		`${rssi} dBm`,
		battery && `battery ${battery.percent} %`,
		`every ${interval} s`,
		hasWish && "a command waits for its next report",
	]
		.filter(Boolean)
		.join(" · ");
}

function actionsOf({ id, name, output, interval }: PairedNode, outcome: Outcome): HTMLElement {
	const path = `/api/nodes?id=${id}`;
	const change = (changes: object): unknown => outcome.of(() => api("PATCH", path, changes));
	const askFor =
		(question: string, now: string, changesOf: (text: string) => object) => (): void => {
			const text = prompt(question, now);
			if (text !== null) change(changesOf(text));
		};
	const remove = (): void => {
		if (confirm(`Remove ${name || id}? It must then be paired again.`))
			outcome.of(() => api("DELETE", path));
	};
	return row(
		typeof output === "boolean" &&
			button(output ? "Switch off" : "Switch on", () => change({ output: !output })),
		typeof interval === "number" &&
			button(
				"Interval",
				askFor("Seconds between reports", `${interval}`, (text) => ({ interval: Number(text) })),
			),
		button(
			"Rename",
			askFor("Name", name, (text) => ({ name: text })),
		),
		button("Remove", remove),
	);
}

/** The receiver's nodes with their readings. Without `canChange` it is hidden while there are none. */
export function nodesCard(canChange: boolean): View {
	const [list, outcome] = [el("div"), new Outcome()];
	const element = card(canChange ? "Nodes" : "Readings", list, outcome.element);
	const describe = (node: PairedNode): HTMLElement => {
		const { id, name, readings = [], missing = [], output, sample } = node;
		const all = [
			...readings,
			...(sample
				? [
						{ name: "Power", text: `${sample.p_w ?? "–"} W` },
						{ name: "Energy", text: `${sample.e_kwh} kWh` },
					]
				: []),
			...missing.map((title) => ({ name: title, text: "No reading" })),
			...(typeof output === "boolean" ? [{ name: "Output", text: output ? "On" : "Off" }] : []),
		];
		return el(
			"div",
			{ class: node.silent ? "node silent" : "node", role: "group", "aria-label": name || id },
			el("h3", {}, name ? `${name} (${id})` : id),
			el("div", { class: "tiles" }, ...tiles(all)),
			el("small", {}, ...linked(noteOf(node))),
			canChange && actionsOf(node, outcome),
		);
	};
	const refresh = onChange(async () => {
		const all = await api<PairedNode[]>("GET", "/api/nodes");
		const hasMeters = all.some(({ kind }) => kind === "meter");
		const samples = hasMeters ? await api<PairedNode["sample"][]>("GET", "/api/meters") : [];
		const nodes = all.map((node) => ({
			...node,
			sample: samples.find((each) => each?.id === node.id),
		}));
		const none = el("p", { class: "empty" }, "None is paired yet.");
		element.hidden = !canChange && nodes.length === 0;
		update(list, nodes.length > 0 ? nodes.map(describe) : [none]);
	});
	element.hidden = !canChange;
	return {
		cards: [element],
		onStatus({ receiver }) {
			if (receiver) refresh(`${receiver.revision} ${receiver.stored}`);
		},
	};
}

export function nodesView(): View {
	return combine(nodesCard(true), hostingCard());
}
