import { resetReason, takeAbortNote } from "signalbox/esp32/processor";
import { decodeUtf8 } from "signalbox/system/bytes";

export type RestartCause = "power" | "restart" | "sleep" | "crash" | "watchdog" | "brownout";

/** Why the board last started. */
export interface LastRestart {
	readonly cause: RestartCause;
	/** The same in a sentence, with whatever more is known. */
	readonly message: string;
}

const MESSAGES: Readonly<Record<RestartCause, string>> = Object.freeze({
	power: "The power came on, or the reset button was pressed",
	restart: "A restart was asked for",
	sleep: "The board woke from sleep",
	crash: "The firmware crashed",
	watchdog: "The firmware hung, and the watchdog restarted it",
	brownout: "The supply's voltage fell too low",
});

/** `wasAtWork` says that the run before did not announce its end. */
export function findLastRestart(wasAtWork: boolean): LastRestart {
	const reason = resetReason();
	const note = decodeUtf8(new Uint8Array(takeAbortNote()));
	if (reason === "panic") return { cause: "crash", message: `${MESSAGES.crash} in native code` };
	if (reason !== "software") return { cause: reason, message: MESSAGES[reason] };
	if (note) return { cause: "crash", message: `${MESSAGES.crash}: ${note}` };
	// XS leaves no note when its stack has overflowed.
	const cause = wasAtWork ? "crash" : "restart";
	return { cause, message: MESSAGES[cause] };
}

export function isFailure({ cause }: LastRestart): boolean {
	return cause === "crash" || cause === "watchdog" || cause === "brownout";
}
