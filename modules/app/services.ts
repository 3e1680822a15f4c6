import { holdPin, releaseWakePin } from "signalbox/esp32/processor";
import { Mqtt } from "signalbox/net/mqtt";
import { Network, startWiFi } from "signalbox/net/network";
import { AirtimeLedger, type SuspendedLedger } from "signalbox/radio/airtime";
import { PacketLog } from "signalbox/radio/packet-log";
import type { Services } from "signalbox/roles/role";
import { type CrossCheck, Settings } from "signalbox/settings/settings";
import { Backlog } from "signalbox/system/backlog";
import { Battery, openDivider } from "signalbox/system/battery";
import type { Board } from "signalbox/system/board";
import { describeError } from "signalbox/system/errors";
import { Faults } from "signalbox/system/faults";
import { loadIdentity } from "signalbox/system/identity";
import { Inbox } from "signalbox/system/inbox";
import { isFailure } from "signalbox/system/last-restart";
import { Lifecycle } from "signalbox/system/lifecycle";
import { Log } from "signalbox/system/log";
import { shareSpi } from "signalbox/system/shared-spi";
import { Signal } from "signalbox/system/signal";
import type { Store } from "signalbox/system/store";
import { Supply } from "signalbox/system/supply";
import { type TimeFix, WallClock } from "signalbox/system/wall-clock";
import { DISPLAY_SETTINGS, isOnSpi, PANEL_SETTINGS } from "signalbox/ui/display-settings";
import { crossCheck } from "./cross-check";
import { drivablePins, unsuitablePins } from "./pin-check";
import { SCHEMA, SCHEMA_INDEX } from "./schema";
import { SYSTEM_SETTINGS, TIME_SETTINGS } from "./system-settings";
import { findTimeZone } from "./zone-names";

export function startServices(board: Board, store: Store): Omit<Services, "installFile"> {
	const life = new Lifecycle();
	const { clock, retained, mode } = life;
	if (mode !== "background") startWiFi();

	const log = new Log(clock);
	if (isFailure(life.lastRestart)) log.warn(life.lastRestart.message);
	const faults = new Faults(log);
	let sender = "settings";
	// Nothing depends on a message from the air, and checking every pin for it would overrun the turn.
	const check: CrossCheck = (read, isNew) =>
		sender === "settings" ? crossCheck(read, board, isNew) : [];
	const settings = new Settings(SCHEMA, store, faults, check, SCHEMA_INDEX);
	const identity = loadIdentity(store, faults);
	const network = new Network(settings, identity, log);
	const time = new WallClock(clock, retained.take<TimeFix>("time"));
	const airtime = new AirtimeLedger(clock, store, retained.take<SuspendedLedger>("airtime"));
	const inbox = new Inbox(time);
	releasePins(board, life.lastRestart.cause === "sleep");
	const supply = openSupply(board, faults);
	const measure = board.battery ? openDivider(board.battery) : () => supply?.batteryMillivolts;

	const panelOnSpi = isOnSpi(settings.of(PANEL_SETTINGS));

	const apply = (paths: readonly string[], hasChanged = true): void => {
		log.level = settings.get(SYSTEM_SETTINGS, "system.logLevel");
		// Only their names, since a value may be a secret.
		if (hasChanged) log.debug(`settings: changed ${paths.join(", ")}`);
		if (paths.includes("time.zone")) {
			time.zone = findTimeZone(settings.get(TIME_SETTINGS, "time.zone")) ?? { standard: 0 };
			for (const warning of settings.warnings(["time.zone"])) log.warn(warning);
		}
		if (paths.includes("display.message") && sender === "settings") {
			inbox.replace(sender, settings.get(DISPLAY_SETTINGS, "display.message"));
		}
		const needsRestart = SCHEMA.some(
			({ restarts, fields }) => restarts && paths.some((path) => path in fields),
		);
		if (needsRestart) life.restart();
	};
	apply(["display.message", "time.zone"], false);
	for (const { message } of unsuitablePins(settings.reader, board)) log.warn(message);

	const changed = new Signal();
	const backlog = new Backlog();

	function storeMessage(from: string, text: string): void {
		sender = from;
		try {
			const [error] = settings.patch({ "display.message": text });
			if (error) log.warn(`The message is shown until a restart: ${error.message}`);
		} catch (error) {
			log.warn(`The message could not be stored: ${describeError(error)}`);
		}
		sender = "settings";
	}

	settings.changed.subscribe(apply);
	for (const source of [faults, network, inbox, time, settings])
		source.changed.subscribe(changed.emit as () => void, changed);
	life.sleeping.subscribe(() => {
		retained.set("time", time.fix);
		retained.set("airtime", airtime.suspend());
	});
	if (mode !== "background") network.start();

	return {
		board,
		life,
		clock,
		time,
		log,
		faults,
		store,
		settings,
		identity,
		network,
		mqtt: new Mqtt(identity.name, settings, network, faults, time),
		inbox,
		supply,
		battery: new Battery(measure, clock),
		airtime,
		packets: new PacketLog(clock),
		backlog,
		sharedSpi:
			panelOnSpi && mode !== "safe" ? shareSpi(board.radio.spi, board.io.Digital) : undefined,
		changed,
		showMessage(from, text) {
			inbox.add(from, text);
			// Checking and storing the settings takes a turn of its own.
			backlog.add(() => storeMessage(from, text));
		},
	};
}

/** The outputs that keep their level in deep sleep: the radio stays deselected, and Vext off. */
export function pinsHeldInSleep({ radio, peripheralPower }: Board): number[] {
	return [radio.spi.select, peripheralPower?.pin].filter((pin) => pin !== undefined);
}

/** A sleep leaves these pins as they were, even after the start that ends it. */
function releasePins(board: Board, hasSlept: boolean): void {
	// After a sleep, the role takes its outputs over as they are.
	if (!hasSlept) for (const pin of drivablePins(board)) holdPin(pin, false);
	for (const pin of pinsHeldInSleep(board)) holdPin(pin, false);
	if (board.button) releaseWakePin(board.button.pin);
}

function openSupply(board: Board, faults: Faults): Supply | undefined {
	try {
		return new Supply(board);
	} catch (error) {
		faults.raise("power", `the power chip does not answer: ${describeError(error)}`);
		return undefined;
	}
}
