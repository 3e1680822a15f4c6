// Both sides of pairing a sensor or a meter with its receiver.
import { el, update } from "../../dom";
import { api } from "../api";
import { board } from "../schema";
import type { Candidate, View } from "../status";
import { button, card, form, labelled, Outcome, row } from "../widgets";

function codeElement(code: string): HTMLElement {
	return el("p", { class: "code" }, `${code.slice(0, 3)} ${code.slice(3)}`);
}

/** A node's side. Without `canPairAgain`, it is shown only until the node is paired. */
export function askingCard(canPairAgain = true): View {
	const [content, outcome] = [el("div"), new Outcome()];
	const ask = button("Ask again", () => outcome.of(() => api("POST", "/api/pairing")));
	let keyPath = "";
	const forget = button("Pair again", () => {
		if (!confirm("Forget the key, and ask for a new one? Nothing is sent until it is paired."))
			return;
		outcome.of(async () => {
			board.values = await api("PATCH", "/api/settings", { [keyPath]: null });
		});
	});
	const element = card("Pairing", content, row(ask, forget, outcome.element));
	element.hidden = true;
	return {
		cards: [element],
		onStatus({ pairing, direct, sender }) {
			const id = (pairing ?? direct ?? sender)?.id;
			const say = (text: string): HTMLElement => el("p", {}, text);
			keyPath = direct ? "sensor.key" : "meter.key";
			element.hidden = canPairAgain ? id === undefined : !pairing;
			ask.hidden = pairing?.asking !== false;
			forget.hidden = pairing !== undefined;
			if (!pairing) update(content, [say(`Paired, as node ${id}.`)]);
			else if (!pairing.code) update(content, [say(`Node ${id} is not paired yet.`)]);
			else update(content, [codeElement(pairing.code), say("The receiver must show the same.")]);
		},
	};
}

function candidateForm(
	{ id, kind, code, replaces }: Candidate,
	name: HTMLInputElement,
	outcome: Outcome,
): HTMLElement {
	const pair = async (): Promise<string> => {
		const question = `“${replaces || id}” is paired already. Give it a new key in place of its old one?`;
		if (replaces !== null && !confirm(question)) return "Nothing was changed.";
		await api("PUT", "/api/pairing", { code, name: name.value, replace: replaces !== null });
		return `Paired. The ${kind} reports within a minute.`;
	};
	return form(
		() => outcome.of(pair),
		el("p", {}, `The ${kind} ${id} asks to be paired. Does it show this code?`),
		codeElement(code),
		labelled("Name", name),
		row(
			el("button", {}, "Yes, pair it"),
			button("No", () => outcome.of(() => api("POST", "/api/pairing"))),
		),
	);
}

/** On the receiver's Nodes view. */
export function hostingCard(): View {
	const [content, outcome] = [el("div"), new Outcome()];
	const act = (method: string) => () => outcome.of(() => api(method, "/api/pairing"));
	const [open, close] = [
		button("Open pairing", act("POST"), ""),
		button("Close pairing", act("DELETE")),
	];
	let shown: string | undefined;
	let named: { id: string; input: HTMLInputElement } | undefined;
	// A node that restarts asks again with a new code, and keeps the name that was typed for it.
	const nameOf = ({ id, replaces }: Candidate): HTMLInputElement => {
		if (named?.id !== id) named = { id, input: el("input", { value: replaces ?? "" }) };
		return named.input;
	};
	return {
		cards: [card("Pair a node", content, row(open, close, outcome.element))],
		onStatus({ receiver }) {
			const { open: isOpen = false, waiting } = receiver?.pairing ?? {};
			const state = waiting?.code ?? `${isOpen}`;
			open.hidden = isOpen;
			close.hidden = !isOpen;
			// Drawing it again would take away what is being typed.
			if (state === shown) return;
			shown = state;
			if (!isOpen) named = undefined;
			const advice = isOpen
				? "Listening for three minutes. A node asks for ten minutes after it starts."
				: "Set the other board up as a sensor with a direct link, or as a meter sender. Then open pairing.";
			content.replaceChildren(
				waiting ? candidateForm(waiting, nameOf(waiting), outcome) : el("p", {}, advice),
			);
		},
	};
}
