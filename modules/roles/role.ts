// The contract between a role and the application. docs/contributing.md walks through a role.

import type { CardLog } from "signalbox/card/card-log";
import type { Mqtt } from "signalbox/net/mqtt";
import type { Network } from "signalbox/net/network";
import type { AirtimeLedger } from "signalbox/radio/airtime";
import type { PacketLog } from "signalbox/radio/packet-log";
import type { Radio } from "signalbox/radio/radio";
import type { FieldError, Section, Settings, SettingsReader } from "signalbox/settings/settings";
import type { Backlog } from "signalbox/system/backlog";
import type { Battery } from "signalbox/system/battery";
import type { Board } from "signalbox/system/board";
import type { Clock } from "signalbox/system/clock";
import type { Faults } from "signalbox/system/faults";
import type { Identity } from "signalbox/system/identity";
import type { Inbox, Message } from "signalbox/system/inbox";
import type { SpiOptions } from "signalbox/system/io";
import type { Lifecycle, WatchedPin } from "signalbox/system/lifecycle";
import type { Log } from "signalbox/system/log";
import type { Installation, ReceivedFile } from "signalbox/system/raw-flash";
import type { Signal } from "signalbox/system/signal";
import type { Store } from "signalbox/system/store";
import type { Supply } from "signalbox/system/supply";
import type { Table } from "signalbox/system/table";
import type { Command } from "signalbox/system/terminal";
import type { WallClock } from "signalbox/system/wall-clock";
import type { Page } from "signalbox/ui/page";
import type { BackedUpList } from "signalbox/web/backup-routes";
import type { RouteTable } from "signalbox/web/http";

/** What runs on the board whatever its role. */
export interface Services {
	readonly board: Board;
	readonly life: Lifecycle;
	readonly clock: Clock;
	readonly time: WallClock;
	readonly log: Log;
	readonly faults: Faults;
	readonly store: Store;
	readonly settings: Settings;
	readonly identity: Identity;
	readonly network: Network;
	readonly mqtt: Mqtt;
	readonly inbox: Inbox;
	readonly supply: Supply | undefined;
	readonly battery: Battery;
	readonly airtime: AirtimeLedger;
	readonly packets: PacketLog;
	/** It is finished before a role is closed. */
	readonly backlog: Backlog;
	/** While a panel shares the radio's bus: the bus of the chip with this select pin. */
	readonly sharedSpi: ((select: number) => SpiOptions) | undefined;
	/** Emit it when something that a page or the status shows has changed. */
	readonly changed: Signal;
	/** Puts text on the message page, where it stays over a restart. */
	showMessage(from: string, text: string): void;
	/** For a firmware, settings or a timetable that has come by radio. */
	installFile(file: ReceivedFile): Installation;
}

export type ServiceName = keyof Services;

/** The services of a list of names, as in `Using<typeof USES>`. */
export type Using<Names extends readonly ServiceName[]> = Pick<Services, Names[number]>;

export type CommandTable = Table<Command>;

export function commandTable<Context>(
	entries: readonly Command<Context>[],
	context: Context,
): CommandTable {
	return { entries, context: context as never };
}

/** What a role, or the information boards, add to the display, the API and the console. */
export interface Part {
	readonly pages: readonly Page[];
	readonly routes?: RouteTable;
	readonly commands?: CommandTable;
	/** Merged into `GET /api/status`. */
	status(): object;
}

/** A message cannot be sent. Its status is the HTTP one that suits the cause. */
export class MessageError extends Error {
	readonly status: number;

	constructor(message: string, status = 422) {
		super(message);
		this.status = status;
	}
}

/** One of Home Assistant's entities, as its MQTT discovery takes it. */
export interface Entity {
	readonly component: "sensor" | "binary_sensor" | "switch" | "number" | "text";
	readonly key: string;
	readonly config: object;
}

/** What a role has in Home Assistant, beside the board itself. */
export interface HomeDevices {
	/** Carries the id of a device that has changed, or nothing if any may have come or gone. */
	readonly changed: Signal<string | undefined>;
	ids(): string[];
	/** Undefined while they are not known, which leaves those that were announced. */
	entitiesOf(id: string): Iterable<Entity> | undefined;
}

/** A role from its start until it is closed. */
export interface RunningRole extends Part {
	/** A link whose pages, routes and status follow the role's own. */
	readonly link?: Part;
	readonly home?: HomeDevices;
	/** It stands in for a role that cannot run, whose devices in Home Assistant must not go. */
	readonly isIdle?: boolean;
	/** In plain words, what seems to be wrong and what to try. */
	diagnosis(): string | undefined;
	/** Throws a MessageError. `nick` is a guest's. Without it, a message goes to the display. */
	send?(text: string, to?: string, nick?: string): void;
	/** In place of the inbox's. */
	messages?(): Iterable<Message>;
	/** What it has in flash that is to go to a card. */
	cardLogs?(): CardLog[];
	/** Milliseconds for which it can do without the board. Roles without it never sleep. */
	readonly idleFor?: number;
	/** It needs no interrupt for now, so light sleep may come between its timers. Emit `changed` for it. */
	readonly onlyAwaitsTimers?: boolean;
	/** The pins that are to end a sleep. */
	watchedPins?(): readonly WatchedPin[];
	/** Keeps what it needs over a deep sleep. `close` follows. */
	suspend?(): void;
	/** Stops every timer and subscription. The radio is put to sleep afterwards. */
	close(): void;
}

/** One thing that a board can be. The runner starts one role at a time, and lends it the radio. */
export interface Role<Given = Services> {
	/** The value of the setting `role`. */
	readonly name: string;
	/** A change to any of these closes the role and starts it again. */
	readonly restartsOn: readonly Section[];
	/** `radio` is undefined while the chip is missing. What it throws is shown as a fault. */
	start(services: Given, radio: Radio | undefined): RunningRole;
}

/** One thing that an owner may want a board for. The wizard offers it as a card. */
export interface Goal {
	readonly title: string;
	readonly summary: string;
	/** Settings that choosing it makes, beside the role. */
	readonly values?: Readonly<Record<string, unknown>>;
	readonly setUp: readonly string[];
}

/** What the page and the docs tell people about a role. */
export interface RoleDescription {
	readonly name: string;
	readonly title: string;
	/** One sentence on what a board in this role does. */
	readonly summary: string;
	/** The paths of the settings that the set-up must ask for, beside the region and Wi-Fi. */
	readonly setUp: readonly string[];
	/** In place of the one card that the title, the summary and `setUp` make. */
	readonly goals?: readonly Goal[];
	/** It needs no region, and the page shows nothing about the radio. */
	readonly hasNoRadio?: boolean;
	/** Another role does the same under a better name, so the page no longer offers this one. */
	readonly isFormerName?: boolean;
	/** Sections, by their titles, that matter only while a setting has one of some values. */
	readonly onlyWhile?: readonly {
		readonly section: string;
		readonly path: string;
		readonly isAmong: readonly string[];
	}[];
	/** Without it, the page says that a message goes to the display. */
	readonly messages?: {
		/** Shown below the page's box for a message. */
		readonly hint: string;
		/** A chat's messages can name their receiver, and are refused while they cannot be sent. */
		readonly isChat?: boolean;
	};
}

/** All that the firmware knows of a role. The schema, the page and the docs follow from it. */
export interface DeclaredRole<Used extends ServiceName = ServiceName>
	extends Role<Pick<Services, Used>>,
		RoleDescription {
	/** The sections that matter in this role alone, or in a few. One with a `view` gets that tab. */
	readonly settings: readonly Section[];
	/** `start` is given these services, and no others. */
	readonly uses: readonly Used[];
	/** The keys of its records in the store that a factory reset deletes. */
	readonly records?: readonly string[];
	/** The path of a switch, off at first, that lets guests use the routes that are open to them. */
	readonly guestSetting?: string;
	/** Pages that it adds to the display whichever role runs. One role of a firmware may have them. */
	readonly boards?: DeclaredBoards;
	/** Each finds what is wrong between settings that are each fine alone, whichever role runs. */
	readonly checks?: readonly ((read: SettingsReader) => FieldError[])[];
	/** What its settings ask of the pins that the owner has chosen. */
	pinNeeds?(read: SettingsReader): readonly PinNeed[];
}

export interface PinNeed {
	/** The paths of the pin's setting, and of the setting that asks. */
	readonly pin: string;
	readonly by: string;
	/** A "shared" pin is an output that others with this need may be on too. */
	readonly need: "pull-up" | "output" | "shared" | "wake";
}

export interface Boards extends Part {
	readonly pagesChanged: Signal;
	/** They are sending something that the owner waits for. */
	readonly isBusy?: boolean;
	/** What a backup holds of them, beside their settings. */
	readonly backedUp: BackedUpList;
	/** Returns the number of trains. Throws an Error that says what is wrong with the file. */
	replaceTimetable?(file: ReceivedFile): Generator<void, number>;
	/** For a second or third panel. */
	pageFor(view: string): Page;
}

/** The role that runs. */
export interface RoleNow {
	readonly roleName: string;
	readonly running: RunningRole;
}

export interface DeclaredBoards {
	readonly settings: readonly Section[];
	readonly uses: readonly ServiceName[];
	start(services: Services, roles: RoleNow): Boards;
}
