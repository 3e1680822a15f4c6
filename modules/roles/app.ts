import type { Board } from "signalbox/system/board";
import { memoryUse } from "signalbox/system/memory";
import { Signal } from "signalbox/system/signal";
import type { Store } from "signalbox/system/store";
import { Auth } from "signalbox/web/auth";
import type { WebServer } from "signalbox/web/server";
import { diagnose } from "./diagnosis";
import type { FrontPanel } from "./front-panel";
import type { InfoBoards } from "./info-boards";
import type { Part, Services } from "./role";
import { RoleRunner } from "./role-runner";
import { startServices } from "./services";
import { SYSTEM_SETTINGS } from "./system-settings";

/** The services, and the parts that are built on them. Some are missing in safe mode and in sleep. */
export interface App extends Services {
	readonly roles: RoleRunner;
	readonly auth: Auth;
	/** The owner has used the button, the page or the console. */
	readonly used: Signal;
	boards?: InfoBoards;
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

export function partsOf({ roles, boards }: App): Part[] {
	return boards ? [roles.running, boards] : [roles.running];
}

export function statusOf(app: App): object {
	const { board, identity, clock, time, network, battery, faults, roles, packets, life } = app;
	const { radio } = roles;
	const status = {
		name: identity.name,
		model: board.model,
		role: roles.roleName,
		uptime: clock.now(),
		lastRestart: life.lastRestart,
		safeMode: life.mode === "safe",
		restarting: life.restarting,
		time: {
			now: time.now() ?? null,
			local: time.local() ?? null,
			source: time.fix?.source ?? null,
		},
		faults: faults.all,
		diagnosis: diagnose(app),
		radio: {
			chip: radio?.traits.chip ?? null,
			...radio?.health,
			sent: packets.sent,
			received: packets.received,
		},
		network: {
			...network.status,
			connections: app.server?.connections ?? 0,
			mqtt: app.mqtt.isOnline,
		},
		battery: battery.read() ?? null,
		memory: memoryUse(),
		display: app.panel?.status() ?? null,
		revisions: { log: app.log.count, messages: app.inbox.revision },
	};
	for (const part of partsOf(app)) Object.assign(status, part.status());
	return status;
}
