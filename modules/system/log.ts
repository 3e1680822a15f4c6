import type { Clock } from "./clock";

export type LogLevel = "info" | "warn" | "error";

export interface LogEntry {
	/** Milliseconds since start-up. */
	readonly time: number;
	readonly level: LogLevel;
	readonly text: string;
}

const MAX_ENTRIES = 24;
const MAX_TEXT_LENGTH = 160;

/** The latest entries, oldest first. Each also goes to xsbug. Never give it a secret. */
export class Log {
	readonly entries: LogEntry[] = [];
	readonly #clock: Clock;

	constructor(clock: Clock) {
		this.#clock = clock;
	}

	info(text: string): void {
		this.#add("info", text);
	}

	warn(text: string): void {
		this.#add("warn", text);
	}

	error(text: string): void {
		this.#add("error", text);
	}

	#add(level: LogLevel, fullText: string): void {
		const text = fullText.slice(0, MAX_TEXT_LENGTH);
		if (this.entries.length === MAX_ENTRIES) this.entries.shift();
		this.entries.push({ time: this.#clock.now(), level, text });
		trace(`${level}: ${text}\n`);
	}
}
