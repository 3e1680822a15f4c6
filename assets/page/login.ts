import { el } from "../dom";
import { api } from "./api";
import { chatCard } from "./views/chat";
import { form, labelled, Outcome, row } from "./widgets";

const GUEST_REFRESH_MS = 3000;

/** Shows the log-in form, and the chat if it is open to guests, until the password is accepted. */
export function logIn(main: HTMLElement): Promise<void> {
	return new Promise((resolve) => {
		const input = el("input", { type: "password", autocomplete: "current-password" });
		const outcome = new Outcome();
		const submit = (): Promise<void> =>
			api<void>("POST", "/api/session", { password: input.value }).then(resolve);
		const element = form(
			() => outcome.of(submit),
			el("h2", {}, "Log in"),
			labelled("Password", input),
			el("p", { class: "empty" }, "Until you set your own, it is on the board's display."),
			row(el("button", {}, "Log in"), outcome.element),
		);
		element.className = "card alone";
		main.replaceChildren(element);
		input.focus();
		welcomeGuests(element).catch(() => {});
	});
}

async function welcomeGuests(login: HTMLElement): Promise<void> {
	await api("GET", "/api/messages");
	const chat = chatCard({ asGuest: true, isMesh: true });
	chat.element.classList.add("alone");
	login.before(chat.element);
	chat.refresh(0);
	const timer = setInterval(
		() => (login.isConnected ? chat.refresh(Date.now()) : clearInterval(timer)),
		GUEST_REFRESH_MS,
	);
}
