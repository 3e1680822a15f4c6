import type { Network } from "signalbox/net/network";
import type { AirtimeLedger } from "signalbox/radio/airtime";
import type { Radio } from "signalbox/radio/radio";
import type { Section, Settings } from "signalbox/settings/settings";
import type { Battery } from "signalbox/system/battery";
import type { Board } from "signalbox/system/board";
import type { Clock } from "signalbox/system/clock";
import type { Faults } from "signalbox/system/faults";
import type { Identity } from "signalbox/system/identity";
import type { Inbox } from "signalbox/system/inbox";
import type { Log } from "signalbox/system/log";
import type { Signal } from "signalbox/system/signal";
import type { Store } from "signalbox/system/store";
import type { Page } from "signalbox/ui/page";
import type { Route } from "signalbox/web/http";

/** What runs on the board whatever its role. */
export interface Services {
	readonly board: Board;
	readonly clock: Clock;
	readonly log: Log;
	readonly faults: Faults;
	readonly store: Store;
	readonly settings: Settings;
	readonly identity: Identity;
	readonly network: Network;
	readonly inbox: Inbox;
	readonly battery: Battery;
	readonly airtime: AirtimeLedger;
	/** Emit it when something that a page or the status shows has changed. */
	readonly changed: Signal;
}

export interface RunningRole {
	readonly pages: readonly Page[];
	/** These come before the board's own routes. */
	readonly routes?: readonly Route[];
	/** Merged into `GET /api/status`. */
	status(): object;
	/** Stops every timer and subscription. The radio is put to sleep afterwards. */
	close(): void;
}

export interface Role {
	readonly name: string;
	/** A change to any of these closes the role and starts it again. */
	readonly restartsOn: readonly Section[];
	/** `radio` is undefined while the chip is missing. */
	start(services: Services, radio: Radio | undefined): RunningRole;
}
