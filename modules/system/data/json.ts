// JSON from outside. The engine's parser recurses on a small stack, and each value takes RAM. XS also
// keeps every property's name for good, so names that a sender makes up would fill the heap.
import { freezeGenerators } from "./generators";

export const MAX_JSON_DEPTH = 8;
/** Above the number of settings, so that all can be sent at once. */
export const MAX_JSON_VALUES = 256;
const MAX_ITEM_LENGTH = 1024;

/**
 * The value, or an Error that completes "the file …". Its objects have only the members in `names`,
 * at any depth. Leave `names` out only for text that is your own.
 */
export function safeParse(text: string, names?: readonly string[]): unknown {
	let values = 0;
	for (const { mark, depth } of punctuation(text)) {
		if (depth > MAX_JSON_DEPTH) return new Error(`may nest ${MAX_JSON_DEPTH} levels deep`);
		if (leadsToValue(mark) && ++values > MAX_JSON_VALUES)
			return new Error(`may hold ${MAX_JSON_VALUES} values`);
	}
	try {
		// XS takes a list of names in the place of a reviver.
		return JSON.parse(text, names as never);
	} catch {
		return new Error(
			/[“”]/.test(text) ? "is not valid JSON: it has typographic quotes" : "is not valid JSON",
		);
	}
}

/** Like `safeParse`, for names that are not known ahead: each object comes as a Map. */
export function parseTree(text: string): unknown {
	const checked = safeParse(text, []);
	if (checked instanceof Error || typeof checked !== "object" || checked === null) return checked;
	const root: unknown[] = [];
	const open: (unknown[] | Map<string, unknown>)[] = [root];
	let [name, start] = ["", 0];
	for (const { at, mark } of punctuation(text)) {
		const before = text.slice(start, at);
		const opens = mark === "{" || mark === "[";
		const parent = open[open.length - 1];
		start = at + 1;
		if (mark === ":") {
			name = JSON.parse(before);
		} else if (opens || /\S/.test(before)) {
			const value = opens ? (mark === "{" ? new Map() : []) : JSON.parse(before);
			if (parent instanceof Map) parent.set(name, value);
			else parent.push(value);
			if (opens) open.push(value);
		}
		if (mark === "}" || mark === "]") open.pop();
	}
	return root[0];
}

/** Each item of a list that is too large to parse whole, as `parse` gives it. */
export function* listItems(
	text: string,
	parse: (item: string) => unknown = safeParse,
): Generator<unknown> {
	const [first, last] = [text.search(/\S/), text.lastIndexOf("]")];
	const isBlank = (from: number, to: number): boolean => {
		const visible = /\S/g;
		visible.lastIndex = from;
		return (visible.exec(text)?.index ?? to) >= to;
	};
	const item = (from: number, to: number): unknown =>
		to - from > MAX_ITEM_LENGTH
			? new Error(`may hold ${MAX_ITEM_LENGTH} characters`)
			: parse(text.slice(from, to));
	if (text[first] !== "[" || last < 0 || !isBlank(last + 1, text.length))
		throw new Error("the JSON must be one whole list");
	let start = first + 1;
	for (const { at, mark, depth } of punctuation(text)) {
		if (depth > 1 || at === first || !leadsToValue(mark)) continue;
		yield item(start, at);
		start = at + 1;
	}
	if (start > first + 1 || !isBlank(start, last)) yield item(start, last);
}

function leadsToValue(mark: string): boolean {
	return mark === "," || mark === "[" || mark === "{";
}

/** The brackets, commas and colons outside strings, with the depth that follows each. */
function* punctuation(text: string): Generator<{ at: number; mark: string; depth: number }> {
	const token = /\\[\s\S]|["[\]{},:]/g;
	let depth = 0;
	let inString = false;
	for (let match = token.exec(text); match; match = token.exec(text)) {
		const [mark] = match;
		if (mark === '"') inString = !inString;
		if (mark === '"' || inString || mark.length > 1) continue;
		if (mark === "[" || mark === "{") depth++;
		if (mark === "]" || mark === "}") depth--;
		yield { at: match.index, mark, depth };
	}
}

freezeGenerators(listItems, punctuation);
