import { el } from "../dom";
import { sectionsInUse, sectionWith } from "./schema";
import { tabs } from "./tabs";

/** As in "under Wiring", "the Status view" and "the Direct link settings"; or a setting's path. */
const PLACE = new RegExp(
	[
		/under ([A-Z][\w-]+(?: link)?)/,
		/\b([A-Z][\w-]+(?: link)?)(?= view| page| settings)/,
		/\b([a-z]\w+\.\w+)/,
	]
		.map(({ source }) => source)
		.join("|"),
	"g",
);

/** To a section or a setting, which the Settings view then shows. */
export function linkTo(titleOrPath: string, text: string): HTMLElement {
	return el("a", { href: `#settings/${encodeURIComponent(titleOrPath)}` }, text);
}

function linkFor(name: string): HTMLElement | undefined {
	if (tabs().includes(name.toLowerCase())) return el("a", { href: `#${name.toLowerCase()}` }, name);
	const isInUse = sectionsInUse().some(
		(section) => section.title === name || section === sectionWith(name),
	);
	return isInUse ? linkTo(name, name) : undefined;
}

/** The text, with a link wherever it names a place on this page. */
export function linked(text: string): (Node | string)[] {
	const pieces: (Node | string)[] = [];
	let done = 0;
	for (const match of text.matchAll(PLACE)) {
		const name = match[1] ?? match[2] ?? match[3];
		const [link, end] = [linkFor(name), match.index + match[0].length];
		if (!link) continue;
		pieces.push(text.slice(done, end - name.length), link);
		done = end;
	}
	return [...pieces, text.slice(done)];
}
