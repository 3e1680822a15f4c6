import {
	allowLightSleep,
	forbidLightSleep,
	wasPressedInLightSleep,
} from "signalbox/esp32/light-sleep";
import { holdPin } from "signalbox/esp32/processor";
import { POWER_SETTINGS } from "signalbox/roles/common/power-settings";
import { Alarm } from "signalbox/system/clock";
import type { WatchedPin } from "signalbox/system/lifecycle";
import type { App } from "./app";
import { pinsHeldInSleep } from "./services";

/** After a start, and after each use, for the owner. */
const AWAKE_MS = 120_000;
/** A shorter sleep saves less than the next start costs. */
const MIN_SLEEP_MS = 5000;
/** For a board whose role cannot run, which looks again after this. */
const LONGEST_IDLE_SLEEP_MS = 600_000;
const LONGEST_SLEEP_MS = 86_400_000;
/** For the radio to come up, and for the display to take its last command. */
const SETTLE_MS = 100;
const LOOK_AGAIN_MS = 1000;

/**
 * Deep-sleeps between uplinks, if the owner wants it and is not using the board. After a wake for an
 * uplink, it also sleeps lightly while the radio sends and waits for an answer.
 */
export class PowerSaver {
	readonly #app: App;
	readonly #look = new Alarm(this.decide, this);
	#awakeUntil: number;
	#sleepMs: number | undefined;
	#watched: readonly WatchedPin[] | undefined;

	constructor(app: App) {
		const { life, clock, changed, used, board } = app;
		this.#app = app;
		this.#awakeUntil = clock.now() + (life.mode === "background" ? SETTLE_MS : AWAKE_MS);
		used.subscribe(this.stayAwake, this);
		changed.subscribe(this.lookAgain, this);
		if (life.mode === "background" && board.button) {
			// A press during the moments between two sleeps must not be lost.
			const { io, pin } = board.button;
			new io({ pin, mode: io.InputPullUp, edge: io.Falling, onReadable: () => life.restart() });
		}
		this.#look.set(SETTLE_MS);
	}

	private get isWanted(): boolean {
		const { settings, roles } = this.#app;
		return (
			settings.get(POWER_SETTINGS, "power.sleep") &&
			roles.role?.settings.includes(POWER_SETTINGS) === true
		);
	}

	private stayAwake(): void {
		this.#awakeUntil = this.#app.clock.now() + AWAKE_MS;
	}

	private lookAgain(): void {
		if (this.isWanted && this.#sleepMs === undefined) this.#look.set(0);
	}

	private sleepsLightly(): boolean {
		const { life, roles, board, card } = this.#app;
		if (wasPressedInLightSleep()) life.restart();
		const isAllowed = roles.running.onlyAwaitsTimers === true && !card?.isBusy && !life.restarting;
		if (isAllowed) allowLightSleep(board.button?.pin ?? -1);
		else forbidLightSleep();
		return isAllowed;
	}

	private decide(): void {
		const { life, clock, roles, panel, supply, board, card } = this.#app;
		if (this.#sleepMs !== undefined) {
			supply?.powerDown();
			for (const pin of pinsHeldInSleep(board)) holdPin(pin, true);
			life.sleep(this.#sleepMs, board.button?.pin, this.#watched);
			return;
		}
		if (life.mode === "background" && this.sleepsLightly()) {
			this.#look.set(LOOK_AGAIN_MS);
			return;
		}
		if (!this.isWanted || life.restarting) return;
		const idle = roles.running.idleFor ?? LONGEST_IDLE_SLEEP_MS;
		const stay = this.#awakeUntil - clock.now();
		if (stay > 0 || idle < MIN_SLEEP_MS || roles.isStopped || card?.isBusy) {
			this.#look.set(stay > 0 ? stay : LOOK_AGAIN_MS);
			return;
		}
		this.#watched = roles.running.watchedPins?.();
		roles.running.suspend?.();
		roles.stop();
		panel?.switchOff();
		this.#sleepMs = Math.min(idle, LONGEST_SLEEP_MS);
		this.#look.set(panel ? SETTLE_MS : 0);
	}
}
