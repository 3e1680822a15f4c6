import { Signal } from "signalbox/system/signal";
import type { Log } from "./log";

export interface Fault {
	readonly part: string;
	readonly message: string;
}

/** What is wrong with the board right now: at most one fault for each part. */
export class Faults {
	readonly changed = new Signal();
	readonly #log: Log;
	#faults: readonly Fault[] = [];

	constructor(log: Log) {
		this.#log = log;
	}

	get all(): readonly Fault[] {
		return this.#faults;
	}

	of(part: string): string | undefined {
		return this.#faults.find((fault) => fault.part === part)?.message;
	}

	raise(part: string, message: string): void {
		if (this.of(part) === message) return;
		this.#faults = [...this.without(part), { part, message }];
		this.#log.error(`${part}: ${message}`);
		this.changed.emit();
	}

	clear(part: string): void {
		if (this.of(part) === undefined) return;
		this.#faults = this.without(part);
		this.#log.info(`${part}: working again`);
		this.changed.emit();
	}

	private without(part: string): Fault[] {
		return this.#faults.filter((fault) => fault.part !== part);
	}
}
