import type { Mqtt } from "signalbox/net/mqtt";
import type { Network } from "signalbox/net/network";
import type { AirtimeLedger } from "signalbox/radio/airtime";
import type { PacketLog } from "signalbox/radio/packet-log";
import type { Radio } from "signalbox/radio/radio";
import type { Section, Settings } from "signalbox/settings/settings";
import type { Backlog } from "signalbox/system/backlog";
import type { Battery } from "signalbox/system/battery";
import type { Board } from "signalbox/system/board";
import type { Clock } from "signalbox/system/clock";
import type { Faults } from "signalbox/system/faults";
import type { Identity } from "signalbox/system/identity";
import type { Inbox, Message } from "signalbox/system/inbox";
import type { SpiOptions } from "signalbox/system/io";
import type { Lifecycle } from "signalbox/system/lifecycle";
import type { Log } from "signalbox/system/log";
import type { Signal } from "signalbox/system/signal";
import type { Store } from "signalbox/system/store";
import type { Supply } from "signalbox/system/supply";
import type { Table } from "signalbox/system/table";
import type { Command } from "signalbox/system/terminal";
import type { WallClock } from "signalbox/system/wall-clock";
import type { Page } from "signalbox/ui/page";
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
}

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

export interface RunningRole extends Part {
	/** In plain words, what seems to be wrong and what to try. */
	diagnosis(): string | undefined;
	/** Throws a MessageError. `nick` is a guest's. Without it, a message goes to the display. */
	send?(text: string, to?: string, nick?: string): void;
	/** In place of the inbox's. */
	messages?(): Iterable<Message>;
	/** Milliseconds for which it can do without the board. Roles without it never sleep. */
	readonly idleFor?: number;
	/** Keeps what it needs over a deep sleep. `close` follows. */
	suspend?(): void;
	/** Stops every timer and subscription. The radio is put to sleep afterwards. */
	close(): void;
}

export interface Role {
	readonly name: string;
	/** A change to any of these closes the role and starts it again. */
	readonly restartsOn: readonly Section[];
	/** `radio` is undefined while the chip is missing. What it throws is shown as a fault. */
	start(services: Services, radio: Radio | undefined): RunningRole;
}
