import { Signal } from "signalbox/system/signal";
import type { WallClock } from "signalbox/system/wall-clock";

export interface Message {
	readonly from: string;
	readonly text: string;
	/** Unix ms; 0 if the board did not know the time. */
	readonly time: number;
}

const MAX_MESSAGES = 5;
/** Older messages also go when together they are longer than this. */
const MAX_CHARACTERS = 512;

/** The latest messages for the owner, oldest first. */
export class Inbox {
	/** Carries the new message, if there is one. */
	readonly changed = new Signal<Message | undefined>();
	/** Counts changes to any messages, so that a page knows when to ask again. */
	revision = 0;
	readonly #time: Pick<WallClock, "now">;
	#messages: Message[] = [];

	constructor(time: Pick<WallClock, "now">) {
		this.#time = time;
	}

	get messages(): readonly Message[] {
		return this.#messages;
	}

	get latest(): Message | undefined {
		return this.#messages.at(-1);
	}

	add(from: string, text: string): void {
		const message = { from, text, time: this.#time.now() ?? 0 };
		const messages = this.#messages;
		messages.push(message);
		const length = (): number => messages.reduce((sum, kept) => sum + kept.text.length, 0);
		while (messages.length > MAX_MESSAGES || (messages.length > 1 && length() > MAX_CHARACTERS)) {
			messages.shift();
		}
		this.touch(message);
	}

	/** Replaces whatever this sender said before. An empty text only removes it. */
	replace(from: string, text: string): void {
		this.#messages = this.#messages.filter((message) => message.from !== from);
		if (text === "") this.touch();
		else this.add(from, text);
	}

	/** For a message from before a restart, which is no news. */
	restore(message: Message): void {
		this.#messages.push(message);
		this.touch();
	}

	touch(message?: Message): void {
		this.revision++;
		this.changed.emit(message);
	}
}
