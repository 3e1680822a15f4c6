import { el } from "../dom";
import { type ApiError, api } from "./api";
import { Control } from "./control";
import { board, type Section, setting } from "./schema";
import { form, Outcome, row } from "./widgets";

export interface FormOptions {
	readonly submit?: string;
	/** Beside the button that submits. */
	readonly more?: readonly Node[];
	onSaved?(paths: readonly string[]): void;
}

/** Tells every form that a value on which its fields may depend has changed. */
const SAVED = "saved";

/** A form for a section of the board's schema. */
export function settingsForm(section: Section, options: FormOptions = {}): HTMLElement {
	const controls = Object.entries(section.fields)
		.filter(([, { place }]) => place !== "hidden")
		.map(([path, field]) => new Control(path, field));
	const placed = (place?: string): HTMLElement[] =>
		controls.filter(({ field }) => field.place === place).map(({ element }) => element);
	const advanced = placed("advanced");
	const outcome = new Outcome();
	const element = form(
		() => outcome.of(submit),
		el("h2", {}, section.title),
		...placed(),
		advanced.length > 0 && el("details", {}, el("summary", {}, "Advanced"), ...advanced),
		row(el("button", {}, options.submit ?? "Save"), ...(options.more ?? []), outcome.element),
	);

	function showWhatApplies(): void {
		const current = (path: string): unknown =>
			controls.find((control) => control.path === path)?.value ?? setting(path);
		for (const { element: shown, field } of controls) {
			const conditions = Object.entries(field.showIf ?? {});
			shown.hidden = conditions.some(([path, values]) => !values.includes(current(path)));
		}
	}

	async function submit(): Promise<string> {
		const edited = controls.filter((control) => control.edited && !control.element.hidden);
		try {
			const patch = Object.fromEntries(edited.map(({ path, value }) => [path, value]));
			board.values = await api("PATCH", "/api/settings", patch);
		} catch (error) {
			throw showErrors(error as ApiError);
		}
		for (const { path, value } of edited.filter(({ field }) => field.secret)) {
			board.secretsSet = board.secretsSet.filter((other) => other !== path);
			if (value !== "") board.secretsSet.push(path);
		}
		for (const control of controls) control.load();
		for (const other of document.forms) other.dispatchEvent(new Event(SAVED));
		options.onSaved?.(edited.map(({ path }) => path));
		return section.restarts && edited.length > 0 ? "Saved. The board restarts." : "Saved.";
	}

	/** Returns the error with what no field of this form has taken. */
	function showErrors(error: ApiError): Error {
		const left = new Map(error.fieldErrors.map(({ field, message }) => [field, message]));
		for (const control of controls) {
			control.showError(left.get(control.path));
			if (!control.element.hidden) left.delete(control.path);
		}
		element.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
		if (error.fieldErrors.length === 0) return error;
		return new Error(["Nothing was changed.", ...left.values()].join(" "));
	}

	element.className = "card";
	element.ariaLabel = section.title;
	element.addEventListener(SAVED, showWhatApplies);
	element.oninput = () => {
		outcome.say("");
		showWhatApplies();
	};
	showWhatApplies();
	return element;
}
