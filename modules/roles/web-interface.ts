import { memoryUse } from "signalbox/system/memory";
import { Auth } from "signalbox/web/auth";
import { json, type Route } from "signalbox/web/http";
import { PAGE_ROUTE } from "signalbox/web/page-route";
import { WebServer } from "signalbox/web/server";
import { settingsRoutes } from "signalbox/web/settings-routes";
import type { Services } from "./role";
import type { RoleRunner } from "./role-runner";

/** The board's web page and its API. */
export function startWebInterface(services: Services, roles: RoleRunner, port: number): void {
	const { identity, clock, log, settings, inbox } = services;
	const auth = new Auth(identity.name, identity.password, clock);
	const routes: Route[] = [
		PAGE_ROUTE,
		...auth.routes,
		...settingsRoutes(settings),
		{ method: "GET", path: "/api/status", handle: () => json(status(services, roles, server)) },
		{ method: "GET", path: "/api/log", handle: () => json(log.entries) },
		{ method: "GET", path: "/api/messages", handle: () => json(inbox.messages) },
	];
	const server: WebServer = new WebServer({
		port,
		log,
		routes: () => [...(roles.running.routes ?? []), ...routes],
		guard: (head, route) => auth.guard(head, route),
	});
}

function status(services: Services, roles: RoleRunner, server: WebServer): object {
	const { board, identity, clock, network, battery, airtime, faults } = services;
	return {
		name: identity.name,
		model: board.model,
		role: roles.roleName,
		uptime: clock.now(),
		faults: faults.all,
		radio: { chip: roles.radio?.chip ?? null, airtime: airtime.usage() },
		network: { ...network.status, connections: server.connections },
		battery: battery.read() ?? null,
		memory: memoryUse(),
		...roles.running.status(),
	};
}
