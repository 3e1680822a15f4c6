import type { Clock } from "signalbox/system/clock";
import { freezeGenerators } from "signalbox/system/generators";
import { Signal } from "signalbox/system/signal";
import { oneLine } from "signalbox/system/text";

export const LOG_LEVELS = Object.freeze(["debug", "info", "warn", "error"] as const);
export type LogLevel = (typeof LOG_LEVELS)[number];

export interface LogEntry {
	/** Milliseconds since start-up. */
	readonly time: number;
	readonly level: LogLevel;
	readonly text: string;
}

const MAX_ENTRIES = 16;
const MAX_TEXT_LENGTH = 120;

/** The latest entries, oldest first. Each also goes to xsbug. Never give it a secret. */
export class Log {
	readonly added = new Signal<LogEntry>();
	/** Entries below it are dropped. */
	level: LogLevel = "info";
	/** How many there have been. */
	count = 0;
	readonly #clock: Clock;
	/** The time, the level and the text of each, in one string: an object would take twice the RAM. */
	readonly #lines: string[] = [];

	constructor(clock: Clock) {
		this.#clock = clock;
	}

	*entries(): Generator<LogEntry> {
		for (const line of [...this.#lines]) {
			const [time, level, text] = line.split("\n");
			yield { time: Number(time), level: level as LogLevel, text };
		}
	}

	debug(text: string): void {
		this.add("debug", text);
	}

	info(text: string): void {
		this.add("info", text);
	}

	warn(text: string): void {
		this.add("warn", text);
	}

	error(text: string): void {
		this.add("error", text);
	}

	private add(level: LogLevel, fullText: string): void {
		if (LOG_LEVELS.indexOf(level) < LOG_LEVELS.indexOf(this.level)) return;
		const text = oneLine(fullText.slice(0, MAX_TEXT_LENGTH)).toWellFormed();
		const entry = { time: this.#clock.now(), level, text };
		if (this.#lines.push(`${entry.time}\n${level}\n${text}`) > MAX_ENTRIES) this.#lines.shift();
		this.count++;
		trace(`${level}: ${text}\n`);
		this.added.emit(entry);
	}
}

freezeGenerators(Log.prototype.entries);
