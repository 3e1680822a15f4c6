// The sensors whose pins are watched all the time.

import { countPulses, isWireHigh, takePulses } from "signalbox/esp32/wires";
import type { Board } from "signalbox/system/board";
import { Alarm } from "signalbox/system/clock";
import type { DigitalPin } from "signalbox/system/io";
import type { WatchedPin } from "signalbox/system/lifecycle";
import type { Chosen } from "./sensor-settings";

export interface Input {
	readonly sensor: number;
	/** The state, or the total of pulses. */
	readonly value: number;
	readonly isSettling: boolean;
	readonly watched: WatchedPin;
	close(): void;
}

export interface StateKeeper {
	stateOf(sensor: number): number;
	onToggle(sensor: number): void;
}

/** A change counts once the pin has been still for this long. */
const SETTLE_MS = 30;

/** A contact or a PIR. */
export class StateInput implements Input {
	readonly sensor: number;
	readonly #keeper: StateKeeper;
	readonly #number: number;
	readonly #inverted: number;
	readonly #pullUp: boolean;
	readonly #pin: DigitalPin;
	readonly #settling = new Alarm(this.sample, this);

	constructor({ io }: Board, { number, sensor, options }: Chosen, keeper: StateKeeper) {
		this.sensor = number;
		this.#keeper = keeper;
		this.#number = options.pin;
		this.#inverted = Number(options.inverted);
		this.#pullUp = sensor.wire === "switch";
		this.#pin = new io.Digital({
			pin: options.pin,
			mode: this.#pullUp ? io.Digital.InputPullUp : io.Digital.InputPullDown,
			edge: io.Digital.Rising | io.Digital.Falling,
			onReadable: () => this.#settling.set(SETTLE_MS),
		});
		// It may have changed while the board was off.
		this.#settling.set(SETTLE_MS);
	}

	get value(): number {
		return this.#keeper.stateOf(this.sensor);
	}

	get isSettling(): boolean {
		return this.#settling.pending;
	}

	get watched(): WatchedPin {
		return { pin: this.#number, isHigh: this.value !== this.#inverted, pullUp: this.#pullUp };
	}

	close(): void {
		this.#settling.cancel();
		this.#pin.close();
	}

	private sample(): void {
		if ((this.#pin.read() ^ this.#inverted) !== this.value) this.#keeper.onToggle(this.sensor);
	}
}

export class PulseInput implements Input {
	readonly sensor: number;
	readonly isSettling = false;
	readonly #pin: number;
	#total: number;

	constructor({ number, options }: Chosen, total: number) {
		this.sensor = number;
		this.#pin = options.pin;
		this.#total = total;
		countPulses(options.pin, true);
	}

	get value(): number {
		this.#total += takePulses(this.#pin);
		return this.#total;
	}

	get watched(): WatchedPin {
		this.#total += takePulses(this.#pin);
		return { pin: this.#pin, isHigh: isWireHigh(this.#pin), pullUp: true };
	}

	close(): void {
		countPulses(this.#pin, false);
	}
}
