import { el, update } from "../../dom";
import { ApiError, api, NO_ANSWER, refusal } from "../api";
import { sectionsOf } from "../schema";
import { settingsForm } from "../settings-form";
import { combine, onChange, type Status, type View } from "../status";
import { button, card, duration, filePicker, Outcome, row, scroller } from "../widgets";
import { backupCard } from "./backup";
import { cardFiles } from "./card";

interface LogEntry {
	readonly time: number;
	readonly level: string;
	readonly text: string;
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
				? resolve("Installed. The board restarts, and this card then says whether the update took.")
				: reject(refusal(sending.status, sending.responseText));
		sending.send(file);
	});
}

function describeFirmware({ version, update: outcome }: Status): string {
	if (outcome === "installed") return `The update took: version ${version} is running.`;
	return outcome === "rolled-back"
		? `The last update was rolled back, because it restarted within its first minute. Version ${version} is running again.`
		: `Version ${version} is running.`;
}

function firmwareCard(): View {
	const [outcome, running] = [new Outcome(), el("p")];
	let uptime = 0;
	const progress = el("progress", { value: "0", hidden: "", "aria-label": "Upload" });
	const install = async (file: File): Promise<void> => {
		Object.assign(progress, { hidden: false, value: 0 });
		await outcome.of(() => upload(file, progress));
		progress.hidden = true;
	};
	const picker = filePicker("Install update.bin or xs_esp32.bin", install);
	return {
		cards: [card("Firmware", running, picker, progress, outcome.element)],
		onStatus(status) {
			if (status.uptime < uptime) outcome.say("");
			({ uptime } = status);
			running.textContent = describeFirmware(status);
			running.className = status.update === "rolled-back" ? "error" : "";
		},
	};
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
	const forms = sectionsOf("system").map((section) => settingsForm(section, { fold: "closed" }));
	return combine(firmwareCard(), cardFiles(), {
		cards: [backupCard(), powerCard(), card("Log", log), ...forms],
		onStatus: ({ revisions }) => refresh(revisions.log),
	});
}
