import { Alarm } from "signalbox/system/clock";
import type { DigitalPin, PinOptions } from "./io";

export interface ButtonCallbacks {
	/** On release, unless the button was held into `onHold`'s range. */
	onPress(long: boolean): void;
	/** Each second from the third that it is held, and with 0 when it is let go after that. */
	onHold?(seconds: number): void;
}

const SETTLE_MS = 20;
const LONG_MS = 600;
const HOLD_FROM_SECONDS = 3;

export function openInput({ io, pin }: PinOptions, onChange: () => void): DigitalPin {
	return new io({ pin, mode: io.InputPullUp, edge: io.Rising | io.Falling, onReadable: onChange });
}

/** A push button that pulls its pin low. One that is down at the start counts from its release. */
export class Button {
	readonly #pin: DigitalPin;
	readonly #callbacks: ButtonCallbacks;
	readonly #settling = new Alarm(this.sample, this);
	readonly #holding = new Alarm(this.onHeld, this);
	#down = false;
	/** 0 at first, 1 once the press is long, and from then on the seconds held. */
	#held = 0;

	constructor(pin: PinOptions, callbacks: ButtonCallbacks) {
		this.#callbacks = callbacks;
		this.#pin = openInput(pin, () => this.#settling.set(SETTLE_MS));
	}

	/** Counts a button that is down already as pressed now. */
	look(): void {
		this.#settling.set(SETTLE_MS);
	}

	private sample(): void {
		const down = this.#pin.read() === 0;
		if (down === this.#down) return;
		this.#down = down;
		if (down) {
			this.#held = 0;
			this.#holding.set(LONG_MS);
			return;
		}
		this.#holding.cancel();
		if (this.#held >= HOLD_FROM_SECONDS) this.#callbacks.onHold?.(0);
		else this.#callbacks.onPress(this.#held > 0);
	}

	private onHeld(): void {
		this.#held++;
		this.#holding.set(this.#held === 1 ? 2000 - LONG_MS : 1000);
		if (this.#held >= HOLD_FROM_SECONDS) this.#callbacks.onHold?.(this.#held);
	}
}
