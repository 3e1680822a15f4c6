import type { Services } from "signalbox/roles/role";
import type { Board } from "signalbox/system/board";
import type { ReceivedFile } from "signalbox/system/raw-flash";
import { Signal } from "signalbox/system/signal";
import type { Store } from "signalbox/system/store";
import { Auth } from "signalbox/web/auth";
import type { WebServer } from "signalbox/web/server";
import type { Core } from "./core";
import type { FrontPanel } from "./front-panel";
import { installFile } from "./install-file";
import { RoleRunner } from "./role-runner";
import { DEFLATED_SCHEMA } from "./schema";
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
	const roles = new RoleRunner(services as Services);
	const app: App = Object.assign(services, {
		roles,
		auth,
		deflatedSchema: DEFLATED_SCHEMA,
		used: new Signal(),
		installFile: (file: ReceivedFile) => installFile(app, file),
	});
	return app;
}
