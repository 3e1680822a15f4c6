import { el, update } from "../../dom";
import { api } from "../api";
import { onChange } from "../status";
import { lastRead, markRead } from "../unread";
import { card, form, labelled, Outcome, row, scroller } from "../widgets";
import { type Recipient, recipientPicker } from "./recipients";

interface Message {
	readonly from: string;
	readonly text: string;
	readonly time: number;
	readonly id?: number;
	readonly address?: string;
	readonly relayed?: boolean;
	readonly private?: boolean;
	readonly to?: string | null;
	readonly state?: string;
	readonly rssi?: number;
	readonly snr?: number;
}

export interface ChatOptions {
	readonly asGuest?: boolean;
	/** Messages can go to one station. */
	readonly addressed?: boolean;
	/** The board tells who can be written to, and how much. */
	readonly isMesh?: boolean;
	readonly hint?: string;
}

export interface Chat {
	readonly element: HTMLElement;
	/** Reads the messages again if the key is another than last time. */
	refresh(key: unknown): void;
	send(text: string): Promise<void>;
}

function stateOf({ state, relayed }: Message): string | undefined {
	if (relayed === undefined) return state;
	return relayed ? "sent, and heard being relayed" : "sent, but no relay was heard";
}

function bubble(message: Message, receiver: string | undefined, isNew: boolean): HTMLElement {
	const { from, text, time, state, rssi, snr } = message;
	const isOwn = state !== undefined && state !== "received";
	const notes = [
		receiver && `to ${receiver}`,
		message.private && "private",
		time > 0 && new Date(time).toLocaleTimeString([], { timeStyle: "short" }),
		isOwn && stateOf(message),
		rssi !== undefined && `${rssi} dBm, SNR ${snr} dB`,
	];
	return el(
		"div",
		{ class: isOwn ? "bubble own" : "bubble" },
		el(
			"small",
			{},
			el("bdi", {}, from),
			...notes.map((note) => (note ? ` · ${note}` : undefined)),
			isNew && el("b", { class: "new" }, "new"),
		),
		el("div", { dir: "auto" }, text),
	);
}

export function chatCard({ asGuest, addressed, isMesh, hint }: ChatOptions): Chat {
	const list = scroller("Messages so far", "chat");
	const text = el("input", { required: "", autocomplete: "off", "aria-describedby": "room" });
	const counter = el("p", { id: "room", class: "empty" });
	const picker = recipientPicker();
	const nick = el("input", { value: "guest", required: "" });
	const outcome = new Outcome();
	/** What came after this stays marked until the reader has answered, or left. */
	let readBefore = lastRead();
	let room: number | undefined;

	const count = (): void => {
		if (room === undefined) return;
		const left = room - new TextEncoder().encode(text.value).length;
		const bytes = `${Math.abs(left)} byte${Math.abs(left) === 1 ? "" : "s"}`;
		counter.textContent = left < 0 ? `${bytes} too many` : `${bytes} left`;
		counter.classList.toggle("over", left < 0);
	};

	const readRecipients = async (): Promise<Recipient[]> => {
		const query = asGuest ? `?nick=${encodeURIComponent(nick.value)}` : "";
		// A role that cannot run has no chat to describe.
		const about = await api<{ room: number; recipients: Recipient[] }>(
			"GET",
			`/api/chat${query}`,
		).catch(() => undefined);
		room = about?.room;
		count();
		return about?.recipients ?? [];
	};

	const refresh = onChange(async () => {
		const messages = await api<Message[]>("GET", "/api/messages");
		const recipients = isMesh ? await readRecipients() : [];
		const received = messages.filter(({ state, id }) => id && state === "received");
		const unread = received.filter(({ id = 0 }) => id > readBefore);
		const receiverOf = ({ to, state }: Message): string | undefined => {
			if (!to) return undefined;
			const name = recipients.find((known) => known.to === to)?.name ?? to;
			return isMesh && state === "received" ? "you" : name;
		};
		const wasAtEnd = list.scrollHeight - list.scrollTop - list.clientHeight < 40;
		const bubbles = messages.map((one) => bubble(one, receiverOf(one), unread.includes(one)));
		update(list, bubbles.length > 0 ? bubbles : [el("p", { class: "empty" }, "No messages yet.")]);
		if (wasAtEnd) list.scrollTop = list.scrollHeight;
		const senders = unread.flatMap(({ to, address = "" }) => (to ? [address] : []));
		if (recipients.length > 0) picker.show(recipients, senders);
		if (received.length > 0 && list.isConnected) markRead(received[received.length - 1].id ?? 0);
	});

	const send = (words: string): Promise<void> =>
		outcome.of(async () => {
			const to = picker.input.value.trim();
			readBefore = lastRead();
			await api("POST", "/api/messages", { text: words, to, nick: asGuest ? nick.value : "" });
			if (words === text.value) text.value = "";
			count();
			if (asGuest) refresh(Date.now());
		});

	text.oninput = count;
	const composer = form(
		() => send(text.value),
		asGuest && labelled("Your name", nick),
		labelled("Message", text),
		counter,
		addressed && picker.element,
		row(el("button", {}, "Send"), outcome.element),
		hint && el("p", { class: "empty" }, hint),
	);
	return { element: card("Messages", list, composer), refresh, send };
}
