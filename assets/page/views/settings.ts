import { el } from "../../dom";
import type { Control } from "../control";
import { type Section, sectionsInUse } from "../schema";
import { SettingsForm } from "../settings-form";
import type { View } from "../status";
import { labelled } from "../widgets";

/** Every word must be somewhere. "wifi" finds "Wi-Fi". */
function matches(query: string, ...texts: string[]): boolean {
	const plain = (text: string): string => text.toLowerCase().replaceAll("-", "");
	const all = plain(texts.join(" "));
	return plain(query)
		.split(/\s+/)
		.every((word) => all.includes(word));
}

/** The role and its own settings are what an owner comes for. The rest is set once. */
function startsOpen({ roles, fields }: Section): boolean {
	const isRare = Object.keys(fields).some((path) => /\.(?:frequency|devEui)$/.test(path));
	return "role" in fields || (roles !== undefined && !isRare);
}

/** `wanted` is the title of a section, or the path of a setting, that a link leads to. */
export function settingsView(wanted = ""): View {
	const search = el("input", { type: "search", autocomplete: "off" });
	const none = el("p", { class: "empty", role: "status" });
	const isLinked = ({ title, fields }: Section): boolean =>
		title === wanted || Object.hasOwn(fields, wanted);
	const forms = sectionsInUse().map(
		(section) =>
			new SettingsForm(section, {
				fold: startsOpen(section) || isLinked(section) ? "open" : "closed",
			}),
	);

	/** A search also finds the settings that have their place in another view. */
	function showFound(): void {
		const query = search.value.trim();
		for (const form of forms) {
			const { section, element } = form;
			const isFound = ({ path, field }: Control): boolean =>
				matches(query, section.title, path, field.label, field.help);
			const found = form.filter(isFound);
			element.hidden = found.length === 0 || !(query || !section.view || isLinked(section));
			if (query) for (const control of found) control.reveal();
		}
		none.textContent = forms.every(({ element }) => element.hidden)
			? "No setting of this role has these words."
			: "";
	}

	search.oninput = showFound;
	showFound();
	const controls = forms.find(({ section }) => isLinked(section))?.controls ?? [];
	const target =
		controls.find(({ path }) => path === wanted) ?? controls.find(({ element }) => !element.hidden);
	// The forms are not in the document yet.
	queueMicrotask(() => target?.focus());
	const top = el("div", { class: "wide search" }, labelled("Search the settings", search), none);
	return { cards: [top, ...forms.map(({ element }) => element)] };
}
