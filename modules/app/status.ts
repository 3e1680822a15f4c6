import { firmwareVersion } from "signalbox/system/build";
import { memoryUse } from "signalbox/system/memory";
import type { App } from "./app";
import { partsOf } from "./core";
import { diagnose } from "./diagnosis";

export function statusOf(app: App): object {
	const { board, identity, clock, time, network, battery, faults, roles, packets, life } = app;
	const { radio } = roles;
	const networkStatus = network.status;
	const status = {
		name: identity.name,
		model: board.model,
		version: firmwareVersion(),
		update: life.update,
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
		diagnosis: diagnose(app, networkStatus),
		radio: {
			chip: radio?.traits.chip ?? null,
			...radio?.health,
			sent: packets.sent,
			received: packets.received,
		},
		network: {
			...networkStatus,
			connections: app.server?.connections ?? 0,
			mqtt: app.mqtt.isOnline,
		},
		battery: battery.read() ?? null,
		memory: memoryUse(),
		readings: [],
		display: app.panel?.status() ?? null,
		revisions: { log: app.log.count, messages: app.inbox.revision },
	};
	for (const part of partsOf(app)) Object.assign(status, part.status());
	return status;
}
