import { el } from "../dom";
import { edit, edits, type Value } from "./edits";
import { helpersFor } from "./field-helpers";
import { linked } from "./links";
import { board, type Field, roleCalled, setting } from "./schema";

type Input = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

const SECRET_IS_SET = "Set. Type to replace it.";
const NO_PIN = -1;
const LONGEST_VISIBLE_CHOICE = 28;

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

/** As the input shows it. */
function storedValue(path: string, { kind }: Field): Value {
	const value = setting(path) ?? "";
	if (kind === "boolean") return value === true;
	if (kind === "pin" && value === NO_PIN) return "";
	return `${kind === "frequency" ? Number(value) / 1e6 || "" : value}`;
}

/** One setting's label, input, helpers and error. What is typed goes to `edits`. */
export class Control {
	readonly path: string;
	readonly field: Field;
	readonly element: HTMLElement;
	readonly #input: Input;
	readonly #error: HTMLElement;
	readonly #help: HTMLElement;
	readonly #mark = el("small", { class: "unsaved" }, "Not saved");
	/** Why the value is there, for as long as it is a suggestion. */
	#reason = "";

	constructor(path: string, field: Field) {
		const described = `${path}-help ${path}-error`;
		this.path = path;
		this.field = field;
		this.#error = el("span", { class: "error", id: `${path}-error` });
		this.#help = el("small", { id: `${path}-help` });
		this.#input = createInput(field, { id: path, name: path, "aria-describedby": described });
		this.#input.addEventListener("input", () => {
			this.#reason = "";
			this.#note(false);
		});
		this.element = el(
			"div",
			{ class: field.kind === "boolean" ? "field check" : "field" },
			el("label", { for: path }, field.label, field.unit && ` (${field.unit})`),
			this.#input,
			this.#mark,
			this.#error,
			this.#help,
			helpersFor(this),
		);
		this.refresh();
	}

	get value(): Value {
		const input = this.#input as HTMLInputElement;
		return this.field.kind === "boolean" ? input.checked : input.value;
	}

	/** An untouched field is not sent, so a stored secret survives saving its neighbours. */
	get isEdited(): boolean {
		return edits.has(this.path);
	}

	/** As if the owner had typed it, but an empty text removes a secret. */
	type(text: string): void {
		this.#input.value = text;
		this.#reason = "";
		this.#note(this.field.secret === true);
	}

	suggest(text: string, reason: string): void {
		this.type(text);
		this.#reason = reason;
		this.refresh();
	}

	/** Shows the edit, or without one, what is stored. */
	refresh(): void {
		const { path, field, isEdited } = this;
		const value = edits.get(path) ?? storedValue(path, field);
		if (value !== this.value) Object.assign(this.#input, { value, checked: value === true });
		if (field.secret) {
			const isSet = board.secretsSet.includes(path) && !isEdited;
			this.#input.setAttribute("placeholder", isSet ? SECRET_IS_SET : "");
		}
		if (!isEdited && !this.#mark.hidden) this.showError(undefined);
		this.#mark.hidden = !isEdited;
		this.#showHelp();
	}

	showError(message: string | undefined): void {
		this.#error.replaceChildren(
			...(message ? linked(message.replace(this.path, this.field.label)) : []),
		);
		this.#input.setAttribute("aria-invalid", String(message !== undefined));
		if (message) this.reveal();
	}

	/** Unfolds whatever it is folded away in. */
	reveal(): void {
		for (
			let fold = this.element.closest("details");
			fold;
			fold = fold.parentElement?.closest("details") ?? null
		)
			fold.open = true;
	}

	focus(): void {
		this.reveal();
		this.#input.focus();
	}

	#note(evenIfAlike: boolean): void {
		const isAlike = this.value === storedValue(this.path, this.field);
		edit(this.path, isAlike && !evenIfAlike ? undefined : this.value);
	}

	#showHelp(): void {
		const { path, field, value } = this;
		const title = field.titles?.[field.choices?.indexOf(`${value}`) ?? -1] ?? "";
		const help = (path === "role" && roleCalled(value)?.summary) || this.#reason || field.help;
		// A phone cuts a long choice off.
		const text = title.length > LONGEST_VISIBLE_CHOICE ? `${title}. ${help}` : help;
		// Replacing a link while it is being clicked would lose the click.
		if (text !== this.#help.textContent) this.#help.replaceChildren(...linked(text));
	}
}
