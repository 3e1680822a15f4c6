import type { EventLoop } from "./event-loop";

/** Turns take no virtual time, so the processor counts as asleep for as long as it is allowed to be. */
export class LightSleep {
	readonly #loop: EventLoop;
	readonly #isWiFiOn: () => boolean;
	#since: number | undefined;
	#endedMs = 0;
	#button = -1;
	#wasPressed = false;

	constructor(loop: EventLoop, isWiFiOn: () => boolean) {
		this.#loop = loop;
		this.#isWiFiOn = isWiFiOn;
	}

	/** Interrupts are lost meanwhile. */
	get isAsleep(): boolean {
		return this.#since !== undefined;
	}

	get totalMs(): number {
		return this.#endedMs + this.#loop.now - (this.#since ?? this.#loop.now);
	}

	/** Stand-ins for modules/esp32/light-sleep.c. */
	get functions(): Record<string, unknown> {
		return {
			signalbox_allowLightSleep: (button: number): void => {
				if (this.#isWiFiOn()) throw new Error("Wi-Fi must be off in light sleep");
				this.#button = button;
				if (!this.#wasPressed) this.#since ??= this.#loop.now;
			},
			signalbox_forbidLightSleep: (): void => this.#end(),
			signalbox_wasPressedInLightSleep: (): boolean => this.#wasPressed,
		};
	}

	/** Returns whether it has ended a sleep, which takes the place of its interrupt. */
	wakeBy(pin: number | undefined): boolean {
		if (!this.isAsleep || pin !== this.#button) return false;
		this.#wasPressed = true;
		this.#end();
		return true;
	}

	#end(): void {
		this.#endedMs = this.totalMs;
		this.#since = undefined;
	}
}
