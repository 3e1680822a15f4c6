import type { Violation } from "./scheduler";

const FIRST_FLASH_PIN = 6;
const LAST_FLASH_PIN = 11;

/** The ESP32's pins: who has opened which, and the level on each. */
export class Gpio {
	readonly #violation: Violation;
	readonly #flashPins: readonly number[];
	readonly #claimed = new Set<number>();
	readonly #levels = new Map<number, number>();
	readonly #watchers = new Map<number, Set<(level: number) => void>>();

	constructor(flashPins: readonly number[], violation: Violation) {
		this.#flashPins = flashPins;
		this.#violation = violation;
	}

	claim(...pins: number[]): void {
		for (const pin of pins) {
			if ((pin >= FIRST_FLASH_PIN && pin <= LAST_FLASH_PIN) || this.#flashPins.includes(pin)) {
				this.#violation(`GPIO${pin} serves the flash`);
			}
			if (this.#claimed.has(pin)) throw new Error("in use");
		}
		for (const pin of pins) this.#claimed.add(pin);
	}

	release(...pins: number[]): void {
		for (const pin of pins) this.#claimed.delete(pin);
	}

	/** Undefined while nothing drives the pin. */
	level(pin: number): number | undefined {
		return this.#levels.get(pin);
	}

	drive(pin: number, level: number): void {
		if (this.#levels.get(pin) === level) return;
		this.#levels.set(pin, level);
		for (const watcher of this.#watchers.get(pin) ?? []) watcher(level);
	}

	watch(pin: number, watcher: (level: number) => void): () => void {
		const watchers = this.#watchers.get(pin) ?? new Set();
		this.#watchers.set(pin, watchers.add(watcher));
		return () => watchers.delete(watcher);
	}
}
