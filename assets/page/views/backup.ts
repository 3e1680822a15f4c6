import { el } from "../../dom";
import { api, request } from "../api";
import { discard } from "../edits";
import { type Field, fieldAt, loadSchema, sectionWith } from "../schema";
import { button, card, filePicker, form, labelled, Outcome, row, save } from "../widgets";

/** What restoring a file would change. */
interface Preview {
	readonly settings: readonly { path: string; from?: unknown; to?: unknown }[];
	readonly timetable: { from: number; to: number } | null;
	readonly skipsTimetable: boolean;
}

function inWords(value: unknown, { kind, choices, titles }: Field): string {
	if (typeof value === "boolean") return value ? "on" : "off";
	if (value === "" || (kind === "pin" && value === -1)) return "nothing";
	return `“${titles?.[choices?.indexOf(`${value}`) ?? -1] ?? value}”`;
}

function changesIn({ settings, timetable }: Preview): string[] {
	const changes = settings.map(({ path, from, to }) => {
		const field = fieldAt(path) as Field;
		const change = field.secret
			? "is replaced"
			: `changes from ${inWords(from, field)} to ${inWords(to, field)}`;
		return `${sectionWith(path)?.title}: ${field.label} ${change}.`;
	});
	if (timetable)
		changes.push(
			`The timetable is replaced: it has ${timetable.from} trains now, and will have ${timetable.to}.`,
		);
	return changes;
}

export function backupCard(): HTMLElement {
	const [outcome, question] = [new Outcome(), el("div")];
	const password = el("input", { type: "password", autocomplete: "off" });

	async function download(): Promise<string> {
		const hasSecrets = password.value !== "";
		const { text } = await (hasSecrets
			? request("POST", "/api/backup", { password: password.value })
			: request("GET", "/api/backup"));
		password.value = "";
		save("signalbox-settings.json", text);
		return hasSecrets
			? "Saved. Keep the file private."
			: "Saved, without keys, passwords and paired nodes.";
	}

	async function restore(file: Blob): Promise<string> {
		await api("PUT", "/api/backup", file);
		question.replaceChildren();
		await loadSchema();
		discard();
		return "Restored.";
	}

	async function ask(chosen: File): Promise<string> {
		// What is restored must be what was shown, even if the file changes meanwhile.
		const file = new Blob([await chosen.arrayBuffer()]);
		question.replaceChildren();
		const preview = await api<Preview>("POST", "/api/backup/preview", file);
		const changes = changesIn(preview);
		const note = preview.skipsTimetable
			? "The file's timetable is left out, since the board shows none now. "
			: "";
		if (changes.length === 0) return `${note}The board already has all that this backup holds.`;
		question.append(
			el("p", {}, "Restoring this backup makes these changes:"),
			el("ul", {}, ...changes.map((change) => el("li", {}, change))),
			el(
				"p",
				{ class: "empty" },
				`${note}Keys and passwords that the file lacks stay as they are.`,
			),
			row(
				button("Restore", () => outcome.of(() => restore(file)), ""),
				button("Cancel", () => question.replaceChildren()),
			),
		);
		return "";
	}

	return card(
		"Backup",
		el("p", { class: "empty" }, "A backup holds the settings and the timetable."),
		form(
			() => outcome.of(download),
			labelled("To include keys, passwords and paired nodes, enter this page's password", password),
			row(el("button", {}, "Download")),
		),
		filePicker("Restore from a file", (file) => outcome.of(() => ask(file))),
		question,
		outcome.element,
	);
}
