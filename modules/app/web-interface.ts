import { announce } from "signalbox/net/announcer";
import { type RequestHead, type Route, routeTable } from "signalbox/web/http";
import { LiveFeed, type LiveSource } from "signalbox/web/live-feed";
import { checkOrigin } from "signalbox/web/origin";
import { WebServer } from "signalbox/web/server";
import { SETTINGS_ROUTES } from "signalbox/web/settings-routes";
import type { App } from "./app";
import { BOARD_ROUTES, type WebContext } from "./board-routes";
import { partsOf } from "./core";
import { ROLES } from "./role-list";
import { statusOf } from "./status";

function isGuestSetting(path: string): boolean {
	return ROLES.some(({ guestSetting }) => guestSetting === path);
}

/** The board's web page and its API. */
export function startWebInterface(app: App, port: number): void {
	const { log, settings, auth, network, roles } = app;
	const { turns } = app.backlog;
	const source: LiveSource = {
		status: () => statusOf(app),
		screenRevision: () => {
			const { screen, isLit } = app.panel?.monitor ?? {};
			return (
				4 * (screen?.revision ?? 0) +
				2 * Number(screen?.panels[0].look.invert ?? 0) +
				Number(isLit ?? 0)
			);
		},
		screen: () => app.panel?.monitor?.picture(),
	};
	const live = new LiveFeed(source, turns);
	const context: WebContext = { app, live, scanned: undefined, uploading: false };
	const own = [routeTable(BOARD_ROUTES, context), routeTable(SETTINGS_ROUTES, app)];

	function guard(head: RequestHead, route: Route | undefined): void {
		checkOrigin(head, () => network.status);
		if (route?.openTo === "anyone") return;
		if (route?.openTo === "guests" && settings.isSet(roles.role?.guestSetting ?? "")) return;
		auth.requireOwner(head);
		app.used.emit();
	}

	const routes = (): typeof own => [...own, ...partsOf(app).flatMap((part) => part.routes ?? [])];
	const server = new WebServer({ port, log, turns, routes, guard });
	app.server = server;
	app.changed.subscribe(live.touch, live);
	settings.changed.subscribe((paths) => {
		if (paths.includes("system.password")) auth.logEveryoneOut();
		if (paths.includes("system.password") || paths.some(isGuestSetting)) server.closeWebSockets();
		// Whoever has got this far with a new firmware wants it, even if the change restarts it.
		app.life.confirm();
	});
	announce(network, port, log);
}
