import { openInput } from "./button";
import type { DigitalPin, PinOptions } from "./io";

/** The two contacts' states in the order of a clockwise turn, from rest. */
const CLOCKWISE = Object.freeze([0b11, 0b01, 0b00, 0b10]);

/** A rotary encoder whose contacts pull their pins low, and rest open at each detent. */
export class Encoder {
	readonly #a: DigitalPin;
	readonly #b: DigitalPin;
	readonly #onTurn: (clockwise: boolean) => void;
	#phase = 0;
	#travel = 0;

	constructor(a: PinOptions, b: PinOptions, onTurn: (clockwise: boolean) => void) {
		this.#onTurn = onTurn;
		this.#a = openInput(a, () => this.sample());
		this.#b = openInput(b, () => this.sample());
	}

	/** Bounce goes back and forth and cancels out. A phase missed by a busy loop counts as none. */
	private sample(): void {
		const phase = CLOCKWISE.indexOf((this.#a.read() << 1) | this.#b.read());
		const step = (phase - this.#phase) & 3;
		this.#phase = phase;
		if (step !== 2) this.#travel += step === 3 ? -1 : step;
		if (phase !== 0) return;
		const travel = this.#travel;
		this.#travel = 0;
		if (Math.abs(travel) >= 2) this.#onTurn(travel > 0);
	}
}
