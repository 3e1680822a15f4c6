import type { Clock } from "./clock";
import { Signal } from "./signal";

export interface Message {
	readonly from: string;
	readonly text: string;
	/** Milliseconds since start-up. */
	readonly time: number;
}

const MAX_MESSAGES = 8;

/** The latest messages for the owner, oldest first. */
export class Inbox {
	readonly changed = new Signal();
	readonly #clock: Clock;
	#messages: readonly Message[] = [];

	constructor(clock: Clock) {
		this.#clock = clock;
	}

	get messages(): readonly Message[] {
		return this.#messages;
	}

	get latest(): Message | undefined {
		return this.#messages.at(-1);
	}

	add(from: string, text: string): void {
		const message = { from, text, time: this.#clock.now() };
		this.#messages = [...this.#messages, message].slice(-MAX_MESSAGES);
		this.changed.emit();
	}

	/** Replaces whatever this sender said before. An empty text only removes it. */
	replace(from: string, text: string): void {
		this.#messages = this.#messages.filter((message) => message.from !== from);
		if (text === "") this.changed.emit();
		else this.add(from, text);
	}
}
