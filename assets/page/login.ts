import { el } from "../dom";
import { type ApiError, api } from "./api";

/** Shows the log-in form until the board accepts a password. */
export function logIn(main: HTMLElement): Promise<void> {
	const input = el("input", { id: "password", type: "password", autocomplete: "current-password" });
	const error = el("span", { class: "error", role: "alert" });
	const form = el(
		"form",
		{ class: "card" },
		el("h2", {}, "Log in"),
		el(
			"div",
			{ class: "field" },
			el("label", { for: "password" }, "Password"),
			input,
			el("small", {}, "It is on the Network page of the board's display."),
			error,
		),
		el("button", {}, "Log in"),
	);
	main.replaceChildren(form);
	input.focus();
	return new Promise((resolve) => {
		form.onsubmit = (event) => {
			event.preventDefault();
			api<void>("POST", "/api/session", { password: input.value }).then(
				resolve,
				({ message }: ApiError) => {
					error.textContent = message;
				},
			);
		};
	});
}
