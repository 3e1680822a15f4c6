import { el } from "../dom";

type Content = Node | string | false | undefined;

export function card(title: string, ...content: Content[]): HTMLElement {
	return el("section", { class: "card", "aria-label": title }, el("h2", {}, title), ...content);
}

export function row(...content: Content[]): HTMLElement {
	return el("div", { class: "actions" }, ...content);
}

export function labelled(text: string, control: HTMLElement): HTMLElement {
	return el("label", { class: "field" }, el("span", {}, text), control);
}

export function button(text: string, onClick: () => unknown, kind = "quiet"): HTMLButtonElement {
	const element = el("button", { type: "button", class: kind }, text);
	element.onclick = onClick;
	return element;
}

export function select(
	choices: readonly (readonly [string | number, string])[],
): HTMLSelectElement {
	return el(
		"select",
		{},
		...choices.map(([value, text]) => el("option", { value: `${value}` }, text)),
	);
}

/** A line that says how an action ended. */
export class Outcome {
	readonly element = el("span", { role: "status" });

	say(text: string, failed = false): void {
		this.element.className = failed ? "error" : "";
		this.element.textContent = text;
	}

	/** Says what the action returns, or why it failed. */
	async of(action: () => Promise<unknown>): Promise<void> {
		this.say("");
		try {
			const result = await action();
			if (typeof result === "string") this.say(result);
		} catch (error) {
			const { message } = error as Error;
			this.say(message[0].toUpperCase() + message.slice(1), true);
		}
	}
}

export function form(onSubmit: () => unknown, ...content: Content[]): HTMLFormElement {
	const element = el("form", {}, ...content);
	element.onsubmit = (event) => {
		event.preventDefault();
		onSubmit();
	};
	return element;
}

export function filePicker(text: string, onFile: (file: File) => unknown): HTMLElement {
	const input = el("input", { type: "file" });
	input.onchange = async () => {
		if (input.files?.[0]) await onFile(input.files[0]);
		input.value = "";
	};
	return labelled(text, input);
}

export function save(name: string, text: string): void {
	el("a", { href: URL.createObjectURL(new Blob([text])), download: name }).click();
}

export function table(headings: readonly string[], rows: readonly Content[][]): HTMLElement {
	const cells = (tag: "th" | "td", content: readonly Content[]): HTMLElement =>
		el("tr", {}, ...content.map((cell) => el(tag, {}, cell)));
	return el("table", {}, cells("th", headings), ...rows.map((content) => cells("td", content)));
}

/** A box that scrolls, and that the keyboard can reach for that. */
export function scroller(label: string, kind = ""): HTMLElement {
	return el("div", { class: `scroll ${kind}`, tabindex: "0", role: "group", "aria-label": label });
}

export function duration(ms: number): string {
	const days = Math.floor(ms / 86_400_000);
	return `${days > 0 ? `${days} d ` : ""}${new Date(ms).toISOString().slice(11, 19)}`;
}

export function randomHex(length: number): string {
	const bytes = crypto.getRandomValues(new Uint8Array(length));
	return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
