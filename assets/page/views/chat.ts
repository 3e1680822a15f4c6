import { el, update } from "../../dom";
import { api } from "../api";
import { onChange } from "../status";
import { card, form, labelled, Outcome, row, scroller } from "../widgets";

interface Message {
	readonly from: string;
	readonly text: string;
	readonly time: number;
	readonly to?: string | null;
	readonly state?: string;
	readonly rssi?: number;
	readonly snr?: number;
}

export interface ChatOptions {
	readonly asGuest?: boolean;
	/** Messages can go to one station. */
	readonly addressed?: boolean;
	readonly hint?: string;
}

export interface Chat {
	readonly element: HTMLElement;
	/** Reads the messages again if the key is another than last time. */
	refresh(key: unknown): void;
	send(text: string): Promise<void>;
}

function bubble({ from, text, time, to, state, rssi, snr }: Message): HTMLElement {
	const isOwn = state !== undefined && state !== "received";
	const notes = [
		to && `to ${to}`,
		time > 0 && new Date(time).toLocaleTimeString([], { timeStyle: "short" }),
		isOwn && state,
		rssi !== undefined && `${rssi} dBm, SNR ${snr} dB`,
	];
	return el(
		"div",
		{ class: isOwn ? "bubble own" : "bubble" },
		el("small", {}, el("bdi", {}, from), ...notes.map((note) => (note ? ` · ${note}` : undefined))),
		el("div", { dir: "auto" }, text),
	);
}

export function chatCard({ asGuest, addressed, hint }: ChatOptions): Chat {
	const list = scroller("Messages so far", "chat");
	const text = el("input", { required: "", autocomplete: "off" });
	const to = el("input", { placeholder: "Everyone", autocapitalize: "off" });
	const nick = el("input", { value: "guest", required: "" });
	const outcome = new Outcome();

	const refresh = onChange(async () => {
		const messages = await api<Message[]>("GET", "/api/messages");
		const wasAtEnd = list.scrollHeight - list.scrollTop - list.clientHeight < 40;
		const nothing = el("p", { class: "empty" }, "No messages yet.");
		update(list, messages.length > 0 ? messages.map(bubble) : [nothing]);
		if (wasAtEnd) list.scrollTop = list.scrollHeight;
	});

	const send = (words: string): Promise<void> =>
		outcome.of(async () => {
			const sender = asGuest ? nick.value : "";
			await api("POST", "/api/messages", { text: words, to: to.value.trim(), nick: sender });
			if (words === text.value) text.value = "";
			if (asGuest) refresh(Date.now());
		});

	const composer = form(
		() => send(text.value),
		asGuest && labelled("Your name", nick),
		labelled("Message", text),
		addressed && labelled("To", to),
		row(el("button", {}, "Send"), outcome.element),
		hint && el("p", { class: "empty" }, hint),
	);
	return { element: card("Messages", list, composer), refresh, send };
}
