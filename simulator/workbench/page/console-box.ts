import { el } from "../../../assets/dom";
import { get, post } from "./api";

/** A board's serial console, folded away. It is read only while it is open. */
export function consoleBox(url: string): { element: HTMLElement; refresh(): Promise<void> } {
	const output = el("pre", { tabindex: "0" });
	const input = el("input", { name: "payload", "aria-label": "Command", placeholder: "/help" });
	const form = el("form", {}, input, el("button", {}, "Enter"));
	const element = el("details", {}, el("summary", {}, "Serial console"), output, form);
	form.onsubmit = async (event) => {
		event.preventDefault();
		await post(url, { line: input.value });
		input.value = "";
	};
	async function refresh(): Promise<void> {
		const { text = "" } = element.open ? await get<{ text?: string }>(url) : {};
		if (text === output.textContent) return;
		output.textContent = text;
		output.scrollTop = output.scrollHeight;
	}
	return { element, refresh };
}
