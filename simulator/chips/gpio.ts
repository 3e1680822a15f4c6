import type { Violation } from "./scheduler";

/** The ESP32's pins: who has opened which, and the level on each. */
export class Gpio {
	readonly #violation: Violation;
	readonly #flashPins: readonly number[];
	readonly #claimed = new Set<number>();
	readonly #levels = new Map<number, number>();
	readonly #sensed = new Map<number, () => number>();
	readonly #watchers = new Map<number, Set<(level: number) => void>>();

	constructor(flashPins: readonly number[], violation: Violation) {
		this.#flashPins = flashPins;
		this.#violation = violation;
	}

	claim(...pins: number[]): void {
		for (const pin of pins) {
			if (this.#flashPins.includes(pin)) this.#violation(`GPIO${pin} serves the flash`);
			if (this.#claimed.has(pin)) throw new Error("in use");
		}
		for (const pin of pins) this.#claimed.add(pin);
	}

	release(...pins: number[]): void {
		for (const pin of pins) this.#claimed.delete(pin);
	}

	/** Undefined while nothing drives the pin. */
	level(pin: number): number | undefined {
		return this.#sensed.get(pin)?.() ?? this.#levels.get(pin);
	}

	/** An edge that is `unnoticed` raises no interrupt. */
	drive(pin: number, level: number, unnoticed = false): void {
		if (this.#levels.get(pin) === level) return;
		this.#levels.set(pin, level);
		if (unnoticed) return;
		for (const watcher of this.#watchers.get(pin) ?? []) watcher(level);
	}

	/** For a level that a chip works out when it is read. */
	sense(pin: number, read: () => number): void {
		this.#sensed.set(pin, read);
	}

	watch(pin: number, watcher: (level: number) => void): () => void {
		const watchers = this.#watchers.get(pin) ?? new Set();
		this.#watchers.set(pin, watchers.add(watcher));
		return () => watchers.delete(watcher);
	}
}
