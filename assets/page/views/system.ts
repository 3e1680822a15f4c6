import { el, update } from "../../dom";
import { ApiError, api, NO_ANSWER, refusal, request } from "../api";
import { loadSchema, sectionsOf } from "../schema";
import { settingsForm } from "../settings-form";
import { onChange, type View } from "../status";
import {
	button,
	card,
	duration,
	filePicker,
	form,
	labelled,
	Outcome,
	row,
	save,
	scroller,
} from "../widgets";

interface LogEntry {
	readonly time: number;
	readonly level: string;
	readonly text: string;
}

function backupCard(): HTMLElement {
	const outcome = new Outcome();
	const password = el("input", { type: "password", autocomplete: "off" });
	const download = async (): Promise<void> => {
		const { text } = await (password.value === ""
			? request("GET", "/api/backup")
			: request("POST", "/api/backup", { password: password.value }));
		password.value = "";
		save("signalbox-settings.json", text);
	};
	const restore = async (file: File): Promise<string> => {
		await api("PUT", "/api/backup", file);
		await loadSchema();
		return "Restored.";
	};
	return card(
		"Backup",
		form(
			() => outcome.of(download),
			labelled("To include keys and passwords, enter this page's password", password),
			row(el("button", {}, "Download")),
		),
		filePicker("Restore from a file", (file) => outcome.of(() => restore(file))),
		outcome.element,
	);
}

/** Not with fetch, which cannot tell how much has been sent. */
function upload(file: File, progress: HTMLProgressElement): Promise<string> {
	return new Promise((resolve, reject) => {
		const sending = new XMLHttpRequest();
		sending.open("PUT", "/api/firmware");
		sending.setRequestHeader("X-Requested-With", "page");
		sending.upload.onprogress = ({ loaded, total }) => {
			progress.value = loaded / total;
		};
		sending.onerror = () => reject(new ApiError(0, NO_ANSWER));
		sending.onload = () =>
			sending.status < 300
				? resolve(
						"Installed. The board restarts, and goes back if the new firmware does not come up.",
					)
				: reject(refusal(sending.status, sending.responseText));
		sending.send(file);
	});
}

function firmwareCard(): HTMLElement {
	const outcome = new Outcome();
	const progress = el("progress", { value: "0", hidden: "", "aria-label": "Upload" });
	const install = async (file: File): Promise<void> => {
		Object.assign(progress, { hidden: false, value: 0 });
		await outcome.of(() => upload(file, progress));
		progress.hidden = true;
	};
	return card(
		"Firmware",
		filePicker("Install update.bin or xs_esp32.bin", install),
		progress,
		outcome.element,
	);
}

function powerCard(): HTMLElement {
	const outcome = new Outcome();
	const act = (method: string, path: string, body?: object): Promise<void> =>
		outcome.of(() => api(method, path, body).then(() => "Done."));
	const erase = (): void => {
		if (confirm("Erase the settings and all history?")) act("POST", "/api/reset", { erase: true });
	};
	return card(
		"Board",
		row(
			button("Restart", () => act("POST", "/api/restart")),
			button("Set the time from here", () => act("PUT", "/api/time", { now: Date.now() })),
			button("Log out", () => act("DELETE", "/api/session").then(() => location.reload())),
			button("Factory reset", erase, "quiet danger"),
			el("a", { href: "#setup" }, "Run the set-up again"),
			outcome.element,
		),
	);
}

export function systemView(): View {
	const log = scroller("Log entries", "log");
	const refresh = onChange(async () => {
		const entries = await api<LogEntry[]>("GET", "/api/log");
		const line = ({ time, level, text }: LogEntry): HTMLElement =>
			el("div", { class: level }, `${duration(time)} ${level}: ${text}`);
		update(log, entries.reverse().map(line));
	});
	const forms = sectionsOf("system").map((section) => settingsForm(section));
	return {
		cards: [card("Log", log), powerCard(), backupCard(), firmwareCard(), ...forms],
		onStatus: ({ revisions }) => refresh(revisions.log),
	};
}
