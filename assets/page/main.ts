import { el, update } from "../dom";
import { type ApiError, abandonReads, answers, api, NO_ANSWER, pause } from "./api";
import { listen, unsaved } from "./edits";
import { linked } from "./links";
import { follow } from "./live";
import { logIn } from "./login";
import { saveBar } from "./save-bar";
import { board, decidingPaths, loadSchema, loadValues, sectionsOf, setting } from "./schema";
import { settingsForm } from "./settings-form";
import { type Status, troublesOf, type View } from "./status";
import { tabs } from "./tabs";
import { hasUnread } from "./unread";
import { displayView } from "./views/display";
import { messagesView } from "./views/messages";
import { metersView } from "./views/meters";
import { nodesView } from "./views/nodes";
import { overview } from "./views/overview";
import { sensorsView } from "./views/sensors";
import { settingsView } from "./views/settings";
import { systemView } from "./views/system";
import { wizard } from "./wizard/wizard";

const RETRY_MS = 1500;
const LOOK_MS = 500;
/** The board sends its status at least every two seconds. */
const QUIET_MS = 4500;
const LOST = `${NO_ANSWER} What you see here is old. The page keeps trying by itself.`;

/** The views with code of their own. Any other that a section names shows its forms. */
const VIEWS: Readonly<Record<string, (detail?: string) => View>> = {
	status: overview,
	messages: messagesView,
	sensors: sensorsView,
	nodes: nodesView,
	meters: metersView,
	display: displayView,
	settings: settingsView,
	system: systemView,
	setup: wizard,
};

const [main, nav, notices, name] = ["main", "nav", "#notices", "#name"].map(
	(selector) => document.querySelector(selector) as HTMLElement,
);
const bar = saveBar();
let view: View | undefined;
let viewHash = "";
let heardAt = Date.now();
let status: Status | undefined;

function formsView(id: string): View {
	return { cards: sectionsOf(id).map((section) => settingsForm(section)) };
}

function currentView(): string {
	const isFirstRole = setting("role") === board.roles[0].name;
	const isNew = isFirstRole && !setting("lorawan.region") && !setting("wifi.ssid");
	const [wanted] = location.hash.slice(1).split("/");
	if (Object.hasOwn(VIEWS, wanted) || tabs().includes(wanted)) return wanted;
	history.replaceState(null, "", isNew ? "#setup" : "#status");
	return currentView();
}

function openView(): void {
	const id = currentView();
	const detail = new URLSearchParams(`is=${location.hash.split("/")[1] ?? ""}`).get("is") ?? "";
	view?.close?.();
	view = Object.hasOwn(VIEWS, id) ? VIEWS[id](detail) : formsView(id);
	viewHash = location.hash;
	document.body.className = id;
	main.replaceChildren(...view.cards);
	if (status) show(status);
}

function showNotices(texts: readonly string[]): void {
	notices.hidden = texts.length === 0;
	update(
		notices,
		texts.map((text) => el("p", {}, ...linked(text))),
	);
}

function show(latest: Status): void {
	const current = currentView();
	// A jumper may have made a sender of the board, or the receiver may not be running.
	const isOffered = (id: string): boolean =>
		!["meters", "nodes"].includes(id) || latest.receiver !== undefined;
	const unread = current !== "messages" && hasUnread(latest.mesh?.lastReceived);
	const link = (id: string): HTMLElement =>
		el(
			"a",
			{
				href: `#${id}`,
				"aria-current": `${id === current}`,
				...(unread && id === "messages" && { class: "unread", title: "There are unread messages" }),
			},
			id[0].toUpperCase() + id.slice(1),
		);
	status = latest;
	heardAt = Date.now();
	main.classList.remove("stale");
	name.textContent = latest.network.hostname;
	nav.hidden = false;
	update(nav, tabs().filter(isOffered).map(link));
	showNotices([
		...(latest.restarting ? ["The board is restarting."] : []),
		...(current === "settings" && latest.lorawan?.warning ? [latest.lorawan.warning] : []),
		// The wizard shows the diagnosis in its last step, when there is something to be done about it.
		...troublesOf(current === "setup" ? { ...latest, diagnosis: [] } : latest),
	]);
	view?.onStatus?.(latest);
}

async function connect(): Promise<void> {
	const first = await api<Status>("GET", "/api/status");
	// Another firmware has another page.
	if (status && status.version !== first.version && !hasUnsaved()) location.reload();
	if (!view) {
		await loadSchema();
		openView();
	} else if (!view.cards[0].isConnected) {
		// The forms are kept over a new log-in, with whatever was typed into them.
		main.replaceChildren(...view.cards);
	}
	show(first);
	if (first.time.now === null) await api("PUT", "/api/time", { now: Date.now() }).catch(() => {});
	await follow(show);
}

function hasUnsaved(): boolean {
	return unsaved().length > 0 || view?.hasUnsaved?.() === true;
}

/** With the four seconds that the board gets to answer, this notices its loss within ten. */
async function watchBoard(): Promise<void> {
	for (; ; await pause(LOOK_MS)) {
		if (document.hidden || Date.now() - heardAt < QUIET_MS) continue;
		const isThere = await answers();
		if (isThere) heardAt = Date.now();
		if (Date.now() - heardAt < QUIET_MS) continue;
		abandonReads();
		main.classList.add("stale");
		showNotices([LOST]);
	}
}

async function run(): Promise<void> {
	for (;;) {
		try {
			if (!document.hidden || !view) await connect();
		} catch (error) {
			const { status: code, message } = error as ApiError;
			const needsPassword = code === 401;
			showNotices(needsPassword ? [] : [code === 0 ? LOST : message]);
			if (needsPassword) {
				main.classList.remove("stale");
				nav.hidden = true;
				await logIn(main);
				continue;
			}
		}
		await pause(RETRY_MS);
	}
}

window.onhashchange = () => {
	if (view?.hasUnsaved?.() && !confirm("What you have typed here is not saved. Leave it?"))
		history.replaceState(null, "", viewHash);
	else if (view) loadValues().then(openView, openView);
};
window.onbeforeunload = (event) => {
	if (hasUnsaved()) event.preventDefault();
};
listen(bar, "saved", (paths) => {
	const changesSections = paths.some((path) => path === "role" || decidingPaths().includes(path));
	if (changesSections && currentView() !== "setup") openView();
});
main.after(bar);
run();
watchBoard();
