import { el } from "../../dom";
import { board, decidingPaths, roleCalled, type Section, sectionsInUse, setting } from "../schema";
import { settingsForm } from "../settings-form";
import type { View } from "../status";
import { button } from "../widgets";

function sectionWith(path: string): Section | undefined {
	return board.sections.find(({ fields }) => path in fields);
}

/** The role, together with what decides the steps that follow. */
function firstStep(): Section {
	const section = sectionWith("role") as Section;
	const fields = { ...section.fields };
	for (const role of board.roles) {
		for (const path of decidingPaths(role)) {
			const field = sectionWith(path)?.fields[path];
			if (field) fields[path] = { ...field, showIf: { role: [role.name] } };
		}
	}
	return { ...section, fields };
}

/** Wi-Fi comes last: joining a network can move the access point to another channel. */
function steps(): Section[] {
	const first = firstStep();
	const asked = ["lorawan.region", ...(roleCalled(setting("role"))?.setUp ?? []), "wifi.ssid"];
	const later = asked.filter((path) => !(path in first.fields)).map(sectionWith);
	const isInUse = (section?: Section): section is Section =>
		sectionsInUse().some((each) => each === section);
	return [first, ...new Set(later.filter(isInUse))];
}

export function wizard(): View {
	const element = el("div", { class: "alone" });

	function show(index: number): void {
		const all = steps();
		if (index === all.length) {
			location.hash = "status";
			return;
		}
		element.replaceChildren(
			el("p", { class: "empty" }, `Set-up, step ${index + 1} of ${all.length}`),
			settingsForm(all[index], {
				submit: index === all.length - 1 ? "Finish" : "Next",
				more: index > 0 ? [button("Back", () => show(index - 1))] : [],
				onSaved: () => show(index + 1),
			}),
		);
		const first = element.querySelector<HTMLElement>(".field:not([hidden]) :is(input, select)");
		// The first step is not in the document yet.
		queueMicrotask(() => first?.focus());
	}

	show(0);
	return { cards: [element] };
}
