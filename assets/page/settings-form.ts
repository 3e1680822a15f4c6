import { el } from "../dom";
import { Control } from "./control";
import { applies, listen } from "./edits";
import type { Section } from "./schema";
import { form } from "./widgets";

export interface FormOptions {
	/** The paths of the fields that are not folded away, if not as the schema says. */
	readonly shown?: readonly string[];
	/** Below the fields. */
	readonly more?: readonly Node[];
	/** The whole form can be folded, and starts like this. */
	readonly fold?: "open" | "closed";
	/** In place of saving everything. */
	onSubmit?(): void;
	/** After a save that has changed one of its settings. */
	onSaved?(): void;
}

/** A form for a section of the board's schema. */
export class SettingsForm {
	readonly section: Section;
	readonly element: HTMLFormElement;
	readonly controls: readonly Control[];
	readonly #folded = el("details", { class: "more" }, el("summary", {}, "Advanced"));
	#isWanted: (control: Control) => boolean = () => true;

	constructor(section: Section, { shown, more = [], fold, onSubmit, onSaved }: FormOptions = {}) {
		const controls = Object.entries(section.fields)
			.filter(([, { place }]) => place !== "hidden")
			.map(([path, field]) => new Control(path, field));
		const isShown = ({ path, field }: Control): boolean =>
			shown?.includes(path) ?? field.place === undefined;
		const elements = (wanted: boolean): HTMLElement[] =>
			controls.filter((control) => isShown(control) === wanted).map(({ element }) => element);
		const heading = el("h2", {}, section.title);
		// Enter submits a form only if it has a button.
		const content = [...elements(true), this.#folded, ...more, el("button", { hidden: "" })];
		const submit =
			onSubmit ?? (() => document.querySelector<HTMLFormElement>("#save")?.requestSubmit());
		this.#folded.append(...elements(false));
		this.section = section;
		this.controls = controls;
		this.element = fold
			? form(
					submit,
					el(
						"details",
						fold === "open" ? { open: "" } : {},
						el("summary", {}, heading),
						...content,
					),
				)
			: form(submit, heading, ...content);
		this.element.className = "card";
		this.element.ariaLabel = section.title;
		listen(this.element, "edited", () => this.#refresh());
		listen(this.element, "refused", (errors) => this.#showErrors(errors));
		listen(this.element, "saved", (paths) => {
			if (paths.some((path) => path in section.fields)) onSaved?.();
		});
		this.#refresh();
		for (const control of controls) if (control.isEdited) control.reveal();
	}

	/** Shows only the fields that pass, and returns them. */
	filter(isWanted: (control: Control) => boolean): Control[] {
		this.#isWanted = isWanted;
		this.#refresh();
		return this.controls.filter(({ element }) => !element.hidden);
	}

	#refresh(): void {
		for (const control of this.controls) {
			control.element.hidden = !applies(control.field) || !this.#isWanted(control);
			control.refresh();
		}
		this.#folded.hidden = !this.#folded.querySelector(".field:not([hidden])");
	}

	#showErrors(errors: Map<string, string>): void {
		for (const control of this.controls) {
			control.showError(errors.get(control.path));
			if (!control.element.closest("[hidden]")) errors.delete(control.path);
		}
	}
}

export function settingsForm(section: Section, options?: FormOptions): HTMLElement {
	return new SettingsForm(section, options).element;
}
