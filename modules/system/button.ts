import { Alarm } from "./clock";
import type { DigitalPin, PinOptions } from "./io";

const SETTLE_MS = 20;

/** A push button that pulls its pin low. */
export class Button {
	readonly #pin: DigitalPin;
	readonly #settling = new Alarm(() => this.#sample());
	readonly #onPress: () => void;
	#down = false;

	constructor({ io, pin }: PinOptions, onPress: () => void) {
		this.#onPress = onPress;
		this.#pin = new io({
			pin,
			mode: io.InputPullUp,
			edge: io.Rising | io.Falling,
			onReadable: () => this.#settling.set(SETTLE_MS),
		});
	}

	#sample(): void {
		const wasDown = this.#down;
		this.#down = this.#pin.read() === 0;
		if (this.#down && !wasDown) this.#onPress();
	}
}
