import type { Clock } from "./clock";
import { Signal } from "./signal";
import { oneLine } from "./text";

export const LOG_LEVELS = Object.freeze(["debug", "info", "warn", "error"] as const);
export type LogLevel = (typeof LOG_LEVELS)[number];

export interface LogEntry {
	/** Milliseconds since start-up. */
	readonly time: number;
	readonly level: LogLevel;
	readonly text: string;
}

const MAX_ENTRIES = 20;
const MAX_TEXT_LENGTH = 120;

/** The latest entries, oldest first. Each also goes to xsbug. Never give it a secret. */
export class Log {
	readonly entries: LogEntry[] = [];
	readonly added = new Signal<LogEntry>();
	/** Entries below it are dropped. */
	level: LogLevel = "info";
	/** How many there have been. */
	count = 0;
	readonly #clock: Clock;

	constructor(clock: Clock) {
		this.#clock = clock;
	}

	debug(text: string): void {
		this.#add("debug", text);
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
		if (LOG_LEVELS.indexOf(level) < LOG_LEVELS.indexOf(this.level)) return;
		const text = oneLine(fullText.slice(0, MAX_TEXT_LENGTH)).toWellFormed();
		const entry = { time: this.#clock.now(), level, text };
		if (this.entries.push(entry) > MAX_ENTRIES) this.entries.shift();
		this.count++;
		trace(`${level}: ${text}\n`);
		this.added.emit(entry);
	}
}
