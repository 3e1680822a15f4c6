import { el } from "../dom";
import { type ApiError, api } from "./api";

interface Field {
	readonly kind: string;
	readonly label: string;
	readonly help: string;
	readonly secret?: boolean;
	readonly unit?: string;
	readonly choices?: readonly string[];
}

interface Section {
	readonly title: string;
	readonly fields: Readonly<Record<string, Field>>;
}

interface Schema {
	readonly sections: readonly Section[];
	readonly secretsSet: readonly string[];
}

const SECRET_IS_SET = "Set. Type to replace it.";

/** A form for each section of the board's schema. */
export async function settingsForms(): Promise<HTMLElement[]> {
	const schema = await api<Schema>("GET", "/api/schema");
	const values = await api<unknown>("GET", "/api/settings");
	return schema.sections.map((section) => sectionForm(section, values, schema.secretsSet));
}

function sectionForm(
	section: Section,
	values: unknown,
	secretsSet: readonly string[],
): HTMLElement {
	const controls = Object.entries(section.fields).map(
		([path, field]) => new Control(path, field, secretsSet.includes(path)),
	);
	const outcome = el("span", { role: "status" });
	const form = el(
		"form",
		{ class: "card", "aria-label": section.title },
		el("h2", {}, section.title),
		...controls.map((control) => control.element),
		el("div", { class: "actions" }, el("button", {}, "Save"), outcome),
	);
	for (const control of controls) control.load(values);

	form.oninput = () => outcome.replaceChildren();
	form.onsubmit = async (event) => {
		event.preventDefault();
		const edited = controls.filter((control) => control.edited);
		const patch = Object.fromEntries(edited.map(({ path, input }) => [path, input.value]));
		try {
			const saved = await api<unknown>("PATCH", "/api/settings", patch);
			for (const control of controls) control.load(saved);
			outcome.textContent = "Saved.";
		} catch (error) {
			const { message, fieldErrors } = error as ApiError;
			for (const control of controls) {
				control.showError(fieldErrors.find(({ field }) => field === control.path)?.message);
			}
			outcome.textContent = message;
			form.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
		}
	};
	return form;
}

class Control {
	readonly path: string;
	readonly element: HTMLElement;
	readonly input: HTMLInputElement | HTMLSelectElement;
	/** An untouched field is not sent, so a stored secret survives saving its neighbours. */
	edited = false;
	readonly #field: Field;
	readonly #error: HTMLElement;

	constructor(path: string, field: Field, secretIsSet: boolean) {
		this.path = path;
		this.#field = field;
		this.#error = el("span", { class: "error", id: `${path}-error` });
		const attributes = { id: path, name: path, "aria-describedby": `${path}-help ${path}-error` };
		this.input = field.choices
			? el(
					"select",
					attributes,
					...field.choices.map((value) => el("option", { value }, value || "Not chosen")),
				)
			: el("input", {
					...attributes,
					class: field.kind,
					type: field.secret && field.kind === "text" ? "password" : "text",
					inputmode: field.kind === "integer" ? "numeric" : "text",
					placeholder: secretIsSet ? SECRET_IS_SET : "",
					autocomplete: field.secret ? "new-password" : "off",
					autocapitalize: "off",
					spellcheck: "false",
				});
		this.input.addEventListener("input", () => {
			this.edited = true;
		});
		this.element = el(
			"div",
			{ class: "field" },
			el("label", { for: path }, field.label, field.unit && ` (${field.unit})`),
			this.input,
			this.#error,
			el("small", { id: `${path}-help` }, field.help),
		);
	}

	load(values: unknown): void {
		if (this.#field.secret && this.edited) {
			this.input.setAttribute("placeholder", this.input.value === "" ? "" : SECRET_IS_SET);
		}
		const value = this.path
			.split(".")
			.reduce((group, name) => (group as Record<string, unknown> | undefined)?.[name], values);
		this.input.value = String(value ?? "");
		this.edited = false;
		this.showError(undefined);
	}

	showError(message: string | undefined): void {
		this.#error.textContent = message?.replace(this.path, this.#field.label) ?? "";
		this.input.setAttribute("aria-invalid", String(message !== undefined));
	}
}
