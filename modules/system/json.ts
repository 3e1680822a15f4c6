// JSON from outside. The engine's parser recurses on a small stack, and each value takes RAM.
import { freezeGenerators } from "./generators";

export const MAX_JSON_DEPTH = 8;
export const MAX_JSON_VALUES = 200;
const MAX_ITEM_LENGTH = 1024;

/** The value, or an Error that completes "the file …". */
export function safeParse(text: string): unknown {
	let values = 0;
	for (const { depth } of punctuation(text)) {
		if (depth > MAX_JSON_DEPTH) return new Error(`may nest ${MAX_JSON_DEPTH} levels deep`);
		if (++values > MAX_JSON_VALUES) return new Error(`may hold ${MAX_JSON_VALUES} values`);
	}
	try {
		return JSON.parse(text);
	} catch {
		return new Error(
			/[“”]/.test(text) ? "is not valid JSON: it has typographic quotes" : "is not valid JSON",
		);
	}
}

/** Each item of a list that is too large to parse whole, as `safeParse` gives it. */
export function* listItems(text: string): Generator<unknown> {
	const [first, last] = [text.search(/\S/), text.lastIndexOf("]")];
	const isBlank = (from: number, to: number): boolean => {
		const visible = /\S/g;
		visible.lastIndex = from;
		return (visible.exec(text)?.index ?? to) >= to;
	};
	const item = (from: number, to: number): unknown =>
		to - from > MAX_ITEM_LENGTH
			? new Error(`may hold ${MAX_ITEM_LENGTH} characters`)
			: safeParse(text.slice(from, to));
	if (text[first] !== "[" || last < 0 || !isBlank(last + 1, text.length))
		throw new Error("the JSON must be one whole list");
	let start = first + 1;
	for (const { at, depth } of punctuation(text)) {
		if (depth > 1 || at === first) continue;
		yield item(start, at);
		start = at + 1;
	}
	if (start > first + 1 || !isBlank(start, last)) yield item(start, last);
}

/** The commas and opening brackets outside strings, with the depth that follows each. */
function* punctuation(text: string): Generator<{ at: number; depth: number }> {
	const token = /\\[\s\S]|["[\]{},]/g;
	let depth = 0;
	let inString = false;
	for (let match = token.exec(text); match; match = token.exec(text)) {
		const [found] = match;
		if (found === '"') inString = !inString;
		else if (inString || found.length > 1) continue;
		else if (found === "]" || found === "}") depth--;
		else yield { at: match.index, depth: found === "," ? depth : ++depth };
	}
}

freezeGenerators(listItems, punctuation);
