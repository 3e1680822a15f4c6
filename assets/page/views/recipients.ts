import { el, update } from "../../dom";
import { button, labelled, scroller } from "../widgets";

export interface Recipient {
	readonly to: string;
	readonly name: string;
}

export interface RecipientPicker {
	readonly element: HTMLElement;
	readonly input: HTMLInputElement;
	/** `unread` holds the sender of each direct message that is new. */
	show(recipients: readonly Recipient[], unread: readonly string[]): void;
}

/** A box for any name or address, and below it a button for each that the board knows. */
export function recipientPicker(): RecipientPicker {
	const input = el("input", { placeholder: "Everyone", autocapitalize: "off" });
	const choices = scroller("Recipients", "choices");
	let [known, waiting]: [readonly Recipient[], readonly string[]] = [[], []];

	// The first is the one that an empty box means. A name serves only if it is one node's.
	const wordFor = ({ to, name }: Recipient, index: number): string => {
		const isUnique = known.filter((other) => other.name === name).length === 1;
		const isAddress = (text: string): boolean => /^[\da-f]{8}$/i.test(text);
		return index === 0 ? "" : isAddress(to) && isUnique && !isAddress(name) ? name : to;
	};
	const choice = (recipient: Recipient, index: number): HTMLElement => {
		const word = wordFor(recipient, index);
		const count = waiting.filter((address) => address === recipient.to).length;
		const element = button(recipient.name + (count > 0 ? ` (${count} new)` : ""), () => {
			input.value = word;
			mark();
		});
		element.value = word;
		element.title = recipient.to;
		return element;
	};
	const mark = (buttons: Iterable<Element> = choices.children): void => {
		for (const element of buttons)
			element.ariaPressed = `${(element as HTMLButtonElement).value === input.value.trim()}`;
	};

	input.oninput = () => mark();
	choices.hidden = true;
	return {
		element: el("div", {}, labelled("To", input), choices),
		input,
		show(recipients, unread) {
			const [usual, ...others] = recipients;
			known = [usual, ...others.sort((a, b) => a.name.localeCompare(b.name))];
			waiting = unread;
			input.placeholder = usual.name;
			choices.hidden = others.length === 0;
			const buttons = known.map(choice);
			mark(buttons);
			update(choices, buttons);
		},
	};
}
