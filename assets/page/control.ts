import { el } from "../dom";
import { helpersFor } from "./field-helpers";
import { board, type Field, roleCalled, setting } from "./schema";

type Input = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

const SECRET_IS_SET = "Set. Type to replace it.";
const NO_PIN = -1;

function optionsOf(path: string, { choices = [], titles }: Field): HTMLElement[] {
	return choices.flatMap((value, index) => {
		const role = path === "role" ? roleCalled(value) : undefined;
		if (role?.isFormerName && setting(path) !== value) return [];
		return [el("option", { value }, role?.title ?? titles?.[index] ?? (value || "None"))];
	});
}

function createInput(field: Field, attributes: Record<string, string>): Input {
	const { kind, choices, secret } = field;
	if (kind === "boolean") return el("input", { ...attributes, type: "checkbox" });
	if (choices) return el("select", attributes, ...optionsOf(attributes.name, field));
	if (field.multiline) return el("textarea", { ...attributes, rows: "3" });
	const keyboards: Record<string, string> = { pin: "numeric", frequency: "decimal" };
	return el("input", {
		...attributes,
		class: kind,
		type: secret && kind !== "hex" ? "password" : "text",
		inputmode: keyboards[kind] ?? "text",
		autocomplete: secret ? "new-password" : "off",
		autocapitalize: "off",
		spellcheck: "false",
	});
}

/** One setting's label, input, helpers and error. */
export class Control {
	readonly path: string;
	readonly field: Field;
	readonly element: HTMLElement;
	/** An untouched field is not sent, so a stored secret survives saving its neighbours. */
	edited = false;
	readonly #input: Input;
	readonly #error: HTMLElement;
	readonly #help: HTMLElement;

	constructor(path: string, field: Field) {
		const described = `${path}-help ${path}-error`;
		this.path = path;
		this.field = field;
		this.#error = el("span", { class: "error", id: `${path}-error` });
		this.#help = el("small", { id: `${path}-help` });
		this.#input = createInput(field, { id: path, name: path, "aria-describedby": described });
		this.#input.addEventListener("input", () => {
			this.edited = true;
			this.#showHelp();
		});
		this.element = el(
			"div",
			{ class: field.kind === "boolean" ? "field check" : "field" },
			el("label", { for: path }, field.label, field.unit && ` (${field.unit})`),
			this.#input,
			this.#error,
			this.#help,
			helpersFor(this),
		);
		this.load();
	}

	get value(): string | boolean {
		const input = this.#input as HTMLInputElement;
		return this.field.kind === "boolean" ? input.checked : input.value;
	}

	/** As if the owner had typed it. */
	type(text: string): void {
		this.#input.value = text;
		this.#input.dispatchEvent(new Event("input", { bubbles: true }));
	}

	load(): void {
		const { path, field } = this;
		let value = setting(path) ?? "";
		if (field.kind === "pin" && value === NO_PIN) value = "";
		if (field.kind === "frequency") value = Number(value) / 1e6 || "";
		Object.assign(this.#input, { value, checked: value === true });
		if (field.secret) {
			this.#input.setAttribute("placeholder", board.secretsSet.includes(path) ? SECRET_IS_SET : "");
		}
		this.edited = false;
		this.showError(undefined);
		this.#showHelp();
	}

	showError(message: string | undefined): void {
		this.#error.textContent = message?.replace(this.path, this.field.label) ?? "";
		this.#input.setAttribute("aria-invalid", String(message !== undefined));
		if (message) this.element.closest("details")?.setAttribute("open", "");
	}

	#showHelp(): void {
		const role = this.path === "role" ? roleCalled(this.value) : undefined;
		this.#help.textContent = role?.summary ?? this.field.help;
	}
}
