import { eventually } from "./live";

/** A new board's page, used as a person would. `typed` has the label of each field that was filled in. */
export function person(page) {
	const typed = new Set();
	const field = (label) => page.getByLabel(label, { exact: true });
	const click = (name) => page.getByRole("button", { name, exact: true }).click();
	return {
		page,
		typed,
		field,
		click,
		async type(label, text) {
			typed.add(label);
			await field(label).fill(text);
		},
		async choose(label, value) {
			typed.add(label);
			await field(label).selectOption(value);
		},
		async logIn(password) {
			await this.type("Password", password);
			await click("Log in");
		},
		goal: (title) => page.getByRole("button", { name: new RegExp(`^${title}`) }).click(),
		/** Waits for the step with this title, and leaves it. */
		next: (title) =>
			page
				.getByRole("form", { name: title })
				.getByRole("button", { name: "Next", exact: true })
				.click(),
		valueOf: (label) => eventually(() => field(label).inputValue()),
	};
}
