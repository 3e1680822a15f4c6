import {
	deepSleep,
	firmwareState,
	keepFirmware,
	pullUpInSleep,
	releaseWakePin,
	restart,
	rtcMillis,
	wakeOnPins,
	watchForFailures,
	wokeByPin,
	wokeByTimer,
} from "signalbox/esp32/processor";
import { Alarm, Clock } from "signalbox/system/clock";
import { Retained } from "signalbox/system/retained";
import { Signal } from "signalbox/system/signal";
import { findLastRestart, type LastRestart } from "./last-restart";

/** "background" is a wake from deep sleep for the radio alone. "safe" runs the page alone. */
export type RunMode = "normal" | "background" | "safe";

/** A sensor's pin that ends a sleep when it leaves this level. */
export interface WatchedPin {
	readonly pin: number;
	readonly isHigh: boolean;
	readonly pullUp: boolean;
}

/** The chip has two ways to wake by pins, and each input may need one to itself. */
export const MAX_WATCHED_IN_SLEEP = 2;

const CRASHES_FOR_SAFE_MODE = 3;
/** A start that lasts this long has succeeded. */
export const PROVEN_AFTER_MS = 60_000;
/** Lets the answer that announces a restart leave first. */
const RESTART_DELAY_MS = 1000;
/** Well above the longest turn, which erases every file. */
const WATCHDOG_MS = 12_000;

/** Starts, restarts and sleeps. A start that ends unannounced, with the power on, was a crash. */
export class Lifecycle {
	readonly retained = new Retained();
	/** It runs on through deep sleep. */
	readonly clock: Clock;
	readonly mode: RunMode;
	readonly crashes: number;
	readonly lastRestart: LastRestart;
	/** What became of the last update, if this is its first start or it was given up. */
	readonly update: "installed" | "rolled-back" | null = null;
	/** The last chance to put something into `retained`. */
	readonly sleeping = new Signal();
	/** The pins that have ended the last sleep, as they were before it. Their watcher empties it. */
	wokenBy: readonly WatchedPin[];
	/** It is stopped just before a restart that was asked for, so that it can store what it holds. */
	stoppedFirst: { stop(): void } | undefined;
	readonly #proven = new Alarm(this.prove, this);
	readonly #restart = new Alarm(this.restartNow, this);

	constructor() {
		const { retained } = this;
		watchForFailures(WATCHDOG_MS);
		this.lastRestart = findLastRestart(retained.get("atWork") === true);
		retained.set("atWork", true);
		const slept = retained.take<{ clock: number; rtc: number; watched?: WatchedPin[] }>("sleep");
		const watched = slept?.watched ?? [];
		this.wokenBy = watched.filter(({ pin }) => wokeByPin(pin));
		for (const { pin } of watched) releaseWakePin(pin);
		this.clock = new Clock(slept ? slept.clock + Math.max(0, rtcMillis() - slept.rtc) : 0);
		this.crashes = retained.get<number>("starts") ?? 0;
		retained.set("starts", this.crashes + 1);
		if (this.crashes >= CRASHES_FOR_SAFE_MODE) this.mode = "safe";
		else this.mode = slept && (wokeByTimer() || this.wokenBy.length > 0) ? "background" : "normal";
		const firmware = this.mode === "background" ? "settled" : firmwareState();
		if (firmware !== "settled") this.update = firmware === "trial" ? "installed" : firmware;
		this.#proven.set(PROVEN_AFTER_MS);
	}

	get restarting(): boolean {
		return this.#restart.pending;
	}

	restart(): void {
		if (!this.#restart.pending) this.#restart.set(RESTART_DELAY_MS);
	}

	/** `button` ends the sleep too, unless the watched pins take both of the chip's ways to wake. */
	sleep(ms: number, button = -1, watched: readonly WatchedPin[] = []): void {
		const pinsThatAre = (high: boolean): number[] =>
			watched.filter(({ isHigh }) => isHigh === high).map(({ pin }) => pin);
		const [mayRise, mayFall] = [pinsThatAre(false), pinsThatAre(true)];
		keepFirmware();
		this.announceEnd();
		this.sleeping.emit();
		this.retained.set("sleep", { clock: this.clock.now(), rtc: rtcMillis(), watched });
		for (const { pin, pullUp } of watched) if (pullUp) pullUpInSleep(pin);
		// An ESP32's group wakes when any of its pins rises, but only when all of them have fallen.
		const group = mayRise.length > 0 ? mayRise : mayFall.splice(0, 1);
		if (group.length > 0) wakeOnPins(Uint8Array.from(group), mayRise.length > 0);
		deepSleep(ms, mayFall[0] ?? button);
	}

	/** A firmware that the owner can use well enough to restart it has come up. */
	confirm(): void {
		if (this.mode !== "safe") keepFirmware();
	}

	private announceEnd(): void {
		this.retained.set("starts", 0);
		this.retained.set("atWork", undefined);
	}

	private prove(): void {
		this.confirm();
		if (this.mode !== "safe") this.retained.set("starts", 0);
	}

	private restartNow(): void {
		try {
			this.stoppedFirst?.stop();
		} finally {
			this.announceEnd();
			restart();
		}
	}
}
