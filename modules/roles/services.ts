import { Network, startWiFi } from "signalbox/net/network";
import { AirtimeLedger } from "signalbox/radio/airtime";
import { Settings } from "signalbox/settings/settings";
import { Battery } from "signalbox/system/battery";
import type { Board } from "signalbox/system/board";
import { Clock } from "signalbox/system/clock";
import { Faults } from "signalbox/system/faults";
import { loadIdentity } from "signalbox/system/identity";
import { Inbox } from "signalbox/system/inbox";
import { openOutput } from "signalbox/system/io";
import { Log } from "signalbox/system/log";
import { Signal } from "signalbox/system/signal";
import type { Store } from "signalbox/system/store";
import { DISPLAY_SETTINGS } from "signalbox/ui/display-settings";
import type { Services } from "./role";
import { SCHEMA } from "./schema";

export function startServices(board: Board, store: Store): Services {
	if (board.peripheralPower) openOutput(board.peripheralPower, 0);
	startWiFi();

	const clock = new Clock();
	const log = new Log(clock);
	const faults = new Faults(log);
	const settings = new Settings(SCHEMA, store, faults);
	const identity = loadIdentity(store, faults);
	const network = new Network(settings, identity, log);
	const battery = new Battery(board.battery, clock);
	const airtime = new AirtimeLedger(clock);

	const inbox = new Inbox(clock);
	const postMessage = (): void =>
		inbox.replace("settings", settings.of(DISPLAY_SETTINGS)["display.message"]);
	postMessage();
	settings.changed.subscribe((paths) => {
		if (paths.includes("display.message")) postMessage();
	});

	const changed = new Signal();
	for (const source of [faults, network, inbox]) source.changed.subscribe(() => changed.emit());

	return {
		board,
		clock,
		log,
		faults,
		store,
		settings,
		identity,
		network,
		inbox,
		battery,
		airtime,
		changed,
	};
}
