import { holdPin } from "signalbox/esp32/processor";
import type { Board } from "signalbox/system/board";
import { type DigitalPin, openOutput } from "signalbox/system/io";

/** An output that keeps its level when it is closed, and through a sleep, until it is opened again. */
export class HeldPin {
	readonly #number: number;
	readonly #pin: DigitalPin;

	constructor({ io }: Board, pin: number, isHigh: boolean) {
		this.#number = pin;
		this.#pin = openOutput({ io: io.Digital, pin }, Number(isHigh));
		holdPin(pin, false);
	}

	write(isHigh: boolean): void {
		this.#pin.write(Number(isHigh));
	}

	close(): void {
		holdPin(this.#number, true);
		this.#pin.close();
	}
}
