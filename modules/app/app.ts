import type { Board } from "signalbox/system/board";
import { Signal } from "signalbox/system/signal";
import type { Store } from "signalbox/system/store";
import { Auth } from "signalbox/web/auth";
import type { WebServer } from "signalbox/web/server";
import type { Core } from "./core";
import type { FrontPanel } from "./front-panel";
import { RoleRunner } from "./role-runner";
import { startServices } from "./services";
import { SYSTEM_SETTINGS } from "./system-settings";

/** The whole application. Its panel and its server are missing in sleep, and the panel in safe mode. */
export interface App extends Core {
	panel?: FrontPanel;
	server?: WebServer;
}

export function startApp(board: Board, store: Store): App {
	const services = startServices(board, store);
	const { identity, clock, life, settings } = services;
	const passwordHash = (): string => settings.get(SYSTEM_SETTINGS, "system.password");
	const auth = new Auth({ identity, clock, retained: life.retained, passwordHash });
	return Object.assign(services, { roles: new RoleRunner(services), auth, used: new Signal() });
}
