// Joins the packages for multicast, the clock and file transfers to the board's services.

import type { LoRaWanDevice } from "signalbox/lorawan/device";
import { toGpsTime, toUnixTime } from "signalbox/lorawan/gps-time";
import { MulticastGroups } from "signalbox/lorawan/multicast";
import type { Downlink, LoRaWanOptions } from "signalbox/lorawan/options";
import {
	CLOCK_SYNC_PORT,
	ClockSync,
	type GpsClock,
	type SyncState,
} from "signalbox/lorawan/packages/clock-sync";
import type { PackageVersion } from "signalbox/lorawan/packages/commands";
import { FRAGMENTATION_PORT, Fragmentation } from "signalbox/lorawan/packages/fragmentation";
import { nameOf, type RootKey } from "signalbox/lorawan/packages/keys";
import { MULTICAST_SETUP_PORT, setUpMulticast } from "signalbox/lorawan/packages/multicast-setup";
import type { Outbox } from "signalbox/lorawan/packages/outbox";
import type { TransferState } from "signalbox/lorawan/packages/transfer";
import type { Region } from "signalbox/lorawan/region";
import { encodeUtf8 } from "signalbox/system/bytes";
import { Alarm } from "signalbox/system/clock";
import { randomFraction } from "signalbox/system/entropy";
import { openSpareFlash } from "signalbox/system/raw-flash";
import {
	describeGroups,
	describeTransfer,
	explainTransfer,
	type TransferStatus,
} from "./fleet-status";
import { type LinkServices, TEXT_PORT } from "./services";

export interface FleetOptions {
	readonly version: PackageVersion;
	readonly region: Region;
	readonly rootKey: RootKey;
	readonly groups: MulticastGroups;
	readonly device: LoRaWanDevice;
	readonly outbox: Outbox;
}

/** Plain JSON, so that it outlasts a deep sleep. */
export interface SuspendedFleet {
	readonly sync: SyncState;
	readonly askedAt: number;
}

const MINUTE = 60_000;
/** A board is awake this long before a session, to set its clock and to find the beacon. */
const SESSION_LEAD_MS = 10 * MINUTE;
const TIME_MAX_AGE_MS = 24 * 60 * MINUTE;
const TIME_RETRY_MS = 6 * 60 * MINUTE;
const LOOK_AGAIN_MS = 1000;
/** The gateway may still be sending fragments, and hears nothing meanwhile. */
const OUTCOME_RETRIES = 2;

export function openGroups(
	{ store, time }: LinkServices,
	rootKey: RootKey,
	{ onDownlink = () => {}, onError }: LoRaWanOptions,
): MulticastGroups {
	return new MulticastGroups({
		store,
		owner: nameOf(rootKey),
		bulkPort: FRAGMENTATION_PORT,
		gpsNow: gpsClockOf(time).now,
		onDownlink,
		onError,
	});
}

function gpsClockOf(time: LinkServices["time"]): GpsClock {
	return {
		now: () => (time.fix ? toGpsTime(time.now() as number) : undefined),
		set: (gpsTime) => void time.set(toUnixTime(gpsTime), "lorawan"),
	};
}

export class Fleet {
	readonly #services: LinkServices;
	readonly #options: FleetOptions;
	readonly #clockSync: ClockSync;
	readonly #fragmentation: Fragmentation;
	readonly #review = new Alarm(this.review, this);
	#askedAt: number;
	#wantsRestart = false;

	constructor(services: LinkServices, options: FleetOptions, suspended?: SuspendedFleet) {
		const { store, clock, time, log, installFile } = services;
		const { version, rootKey, device, outbox } = options;
		this.#services = services;
		this.#options = options;
		this.#askedAt = suspended?.askedAt ?? -TIME_RETRY_MS;
		this.#clockSync = new ClockSync(
			{ version, clock, gps: gpsClockOf(time) },
			outbox,
			suspended?.sync,
		);
		this.#fragmentation = new Fragmentation(
			{
				version,
				rootKey,
				store,
				spare: openSpareFlash(),
				quietFor: () => device.quietFor,
				install: installFile,
				onStage: (state, restarts) => this.onStage(state, restarts),
				onRefused: (reason) => log.warn(`LoRaWAN: a file is refused: ${reason}`),
			},
			outbox,
		);
		time.changed.subscribe(this.onTimeSet, this);
		this.#review.set(0);
	}

	get idleFor(): number {
		if (this.#wantsRestart || this.#fragmentation.transfer?.isBusy) return 0;
		const { nextAt = Number.POSITIVE_INFINITY } = this.#clockSync.state;
		return Math.max(0, Math.min(nextAt - this.#services.clock.now(), this.untilSession));
	}

	status(): object {
		const { groups } = this.#options;
		return { groups: describeGroups(groups), transfer: this.transfer };
	}

	get transfer(): TransferStatus | null {
		return describeTransfer(this.#fragmentation.transfer);
	}

	diagnosis(): string | undefined {
		return explainTransfer(this.#fragmentation.transfer);
	}

	/** Returns whether the downlink was on a package's port. Only fragments may come by multicast. */
	take(downlink: Downlink): boolean {
		const { port, payload, group } = downlink;
		if (port < MULTICAST_SETUP_PORT || port > CLOCK_SYNC_PORT) return false;
		const { outbox, device } = this.#options;
		if (port === FRAGMENTATION_PORT) this.#fragmentation.take(downlink);
		else if (group !== undefined) return true;
		else if (port === CLOCK_SYNC_PORT) this.#clockSync.take(payload);
		else {
			outbox.add(port, setUpMulticast(payload, { ...this.#options, room: outbox.room }));
			device.configure({});
			this.#review.set(0);
		}
		return true;
	}

	/** If the report's own exchange has not brought the time, TS003 may. */
	afterReport(): void {
		const { groups } = this.#options;
		this.setClockIfOlder(TIME_MAX_AGE_MS, TIME_RETRY_MS);
		try {
			// While one is stored, every start asks for the time. A clock may be wrong, so there is no hurry.
			groups.forgetSessions((groups.gpsNow ?? 0) - TIME_MAX_AGE_MS);
		} catch {
			// The next report tries again.
		}
	}

	suspend(): SuspendedFleet {
		return { sync: this.#clockSync.state, askedAt: this.#askedAt };
	}

	close(): void {
		this.#services.time.changed.unsubscribe(this);
		this.#review.cancel();
		this.#clockSync.close();
		this.#fragmentation.close();
		try {
			this.#options.groups.flush();
		} catch {
			// Only a few fragments could be replayed.
		}
		if (this.#wantsRestart) this.#services.life.restart();
	}

	/** Until the board must be awake for a session. Without the time, there is none that it could join. */
	private get untilSession(): number {
		const { sessions, gpsNow } = this.#options.groups;
		if (gpsNow === undefined) return Number.POSITIVE_INFINITY;
		const open = sessions.filter(({ endsAt }) => endsAt > gpsNow);
		return Math.min(...open.map(({ startsAt }) => startsAt - SESSION_LEAD_MS - gpsNow));
	}

	private onTimeSet(): void {
		if (this.#options.groups.sessions.length > 0) this.#options.device.configure({});
		this.#review.set(0);
	}

	private review(): void {
		const { groups, outbox, device } = this.#options;
		if (this.#wantsRestart) {
			if (outbox.isEmpty && device.phase === "idle" && device.idleFor > 0)
				this.#services.life.restart();
			else this.#review.set(LOOK_AGAIN_MS);
			return;
		}
		// The clock of a sleeping board drifts by seconds in an hour, and a power cut loses it.
		const wait = groups.sessions.length > 0 && groups.gpsNow === undefined ? 0 : this.untilSession;
		if (wait <= 0) this.setClockIfOlder(SESSION_LEAD_MS, SESSION_LEAD_MS);
		else if (wait < Number.POSITIVE_INFINITY) this.#review.set(wait);
	}

	private setClockIfOlder(age: number, pause: number): void {
		const { time, clock } = this.#services;
		if (time.age <= age || clock.now() - this.#askedAt < pause) return;
		this.#askedAt = clock.now();
		this.#clockSync.synchronise();
	}

	private onStage({ stage, message, answerSpread }: TransferState, restarts: boolean): void {
		const { log, life, changed } = this.#services;
		const { outbox } = this.#options;
		// The file takes the place of the firmware that the board would roll back to.
		if (stage === "preparing") life.confirm();
		changed.emit();
		if (stage !== "installed" && stage !== "failed") return;
		const outcome = stage === "installed" ? `Installed ${message}` : `Not installed: ${message}`;
		log[stage === "installed" ? "info" : "warn"](`LoRaWAN: a file has come. ${outcome}`);
		// TS004 tells the server that a file has arrived, but not whether it was of any use.
		const delay = answerSpread * randomFraction();
		const text = [...cutTo(encodeUtf8(outcome), outbox.room)];
		outbox.add(TEXT_PORT, [text], { delay, confirmed: true, retries: OUTCOME_RETRIES });
		this.#wantsRestart = restarts;
		this.#review.set(0);
	}
}

/** Never in the middle of a character. */
function cutTo(utf8: Uint8Array, length: number): Uint8Array {
	let end = length;
	while ((utf8[end] & 0xc0) === 0x80) end--;
	return utf8.subarray(0, end);
}
