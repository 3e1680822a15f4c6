/** The pins that can end a deep sleep (ESP32 reference manual, 31.3.8), and what ended the last. */
export class Waking {
	/** Those that a sleep has left with the RTC, and that read as 0. */
	readonly rtcPins = new Set<number>();
	readonly pulledUp = new Set<number>();
	wokenBy: readonly number[] = [];
	#group: readonly number[] = [];
	#groupWaitsForHigh = false;
	#single: number | undefined;

	get pins(): number[] {
		return this.#single === undefined ? [...this.#group] : [...this.#group, this.#single];
	}

	setGroup(pins: readonly number[], high: boolean): void {
		this.#group = pins;
		this.#groupWaitsForHigh = high;
	}

	/** `single` wakes when it is low; -1 is none. */
	sleep(single: number): void {
		this.#single = single < 0 ? undefined : single;
		for (const pin of this.pins) this.rtcPins.add(pin);
	}

	/** The pins that end the sleep at these levels. */
	causes(levelOf: (pin: number) => number | undefined): number[] {
		const group = this.#group.filter((pin) => levelOf(pin) === Number(this.#groupWaitsForHigh));
		const byGroup = this.#groupWaitsForHigh || group.length === this.#group.length ? group : [];
		const single = this.#single;
		return single !== undefined && levelOf(single) === 0 ? [...byGroup, single] : byGroup;
	}

	wake(causes: readonly number[]): void {
		this.wokenBy = causes;
		this.#group = [];
		this.#single = undefined;
		this.pulledUp.clear();
	}
}
