import { el, update } from "../dom";
import { type ApiError, api, pause } from "./api";
import { follow } from "./live";
import { logIn } from "./login";
import {
	board,
	decidingPaths,
	loadSchema,
	loadValues,
	sectionsInUse,
	sectionsOf,
	setting,
} from "./schema";
import { settingsForm } from "./settings-form";
import type { Status, View } from "./status";
import { displayView } from "./views/display";
import { messagesView } from "./views/messages";
import { metersView } from "./views/meters";
import { nodesView } from "./views/nodes";
import { overview } from "./views/overview";
import { sensorsView } from "./views/sensors";
import { systemView } from "./views/system";
import { wizard } from "./views/wizard";

const RETRY_MS = 1500;

/** The views with code of their own. Any other that a section names shows its forms. */
const VIEWS: Readonly<Record<string, () => View>> = {
	status: overview,
	messages: messagesView,
	sensors: sensorsView,
	nodes: nodesView,
	meters: metersView,
	display: displayView,
	system: systemView,
	setup: wizard,
};

const [main, nav, notices, name] = ["main", "nav", "#notices", "#name"].map(
	(selector) => document.querySelector(selector) as HTMLElement,
);
let view: View | undefined;
let status: Status | undefined;

function formsView(id: string): View {
	const onSaved = (paths: readonly string[]): void => {
		if (paths.some((path) => path === "role" || decidingPaths().includes(path))) openView();
	};
	const sections = sectionsOf(id === "settings" ? undefined : id);
	return { cards: sections.map((section) => settingsForm(section, { onSaved })) };
}

/** The views that the role's sections name stand between those that every role has. */
function tabs(): string[] {
	const [first, last] = [
		["status", "messages"],
		["display", "settings", "system"],
	];
	const named = sectionsInUse().flatMap(({ view: id }) => (id && !last.includes(id) ? [id] : []));
	return [...new Set([...first, ...named, ...last])];
}

function currentView(): string {
	const isFirstRole = setting("role") === board.roles[0].name;
	const isNew = isFirstRole && !setting("lorawan.region") && !setting("wifi.ssid");
	const wanted = location.hash.slice(1);
	if (Object.hasOwn(VIEWS, wanted) || tabs().includes(wanted)) return wanted;
	history.replaceState(null, "", isNew ? "#setup" : "#status");
	return currentView();
}

function openView(): void {
	const id = currentView();
	view = Object.hasOwn(VIEWS, id) ? VIEWS[id]() : formsView(id);
	main.replaceChildren(...view.cards);
	if (status) show(status);
}

function showNotices(texts: readonly string[]): void {
	notices.hidden = texts.length === 0;
	update(
		notices,
		texts.map((text) => el("p", {}, text)),
	);
}

function show(latest: Status): void {
	const current = currentView();
	// A jumper may have made a sender of the board, or the receiver may not be running.
	const isOffered = (id: string): boolean =>
		!["meters", "nodes"].includes(id) || latest.receiver !== undefined;
	const link = (id: string): HTMLElement =>
		el(
			"a",
			{ href: `#${id}`, "aria-current": `${id === current}` },
			id[0].toUpperCase() + id.slice(1),
		);
	status = latest;
	name.textContent = latest.network.hostname;
	nav.hidden = false;
	update(nav, tabs().filter(isOffered).map(link));
	showNotices([
		...(latest.restarting ? ["The board is restarting."] : []),
		...latest.faults.map(({ part, message }) => `${part}: ${message}`),
		...(current === "setup" ? [] : latest.diagnosis),
	]);
	view?.onStatus?.(latest);
}

async function connect(): Promise<void> {
	const first = await api<Status>("GET", "/api/status");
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

async function run(): Promise<void> {
	for (;;) {
		try {
			if (!document.hidden || !view) await connect();
		} catch (error) {
			const needsPassword = (error as ApiError).status === 401;
			showNotices(needsPassword ? [] : [(error as ApiError).message]);
			if (needsPassword) {
				nav.hidden = true;
				await logIn(main);
				continue;
			}
		}
		await pause(RETRY_MS);
	}
}

window.onhashchange = () => view && loadValues().then(openView, openView);
run();
