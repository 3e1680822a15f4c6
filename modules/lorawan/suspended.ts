import type { Conversation, Progress } from "./conversation";
import type { JoinProgress } from "./joiner";
import { fromStored, toStored } from "./mac-codec";
import type { RejoinSchedule } from "./rejoin-schedule";
import type { Counters } from "./session";

/** What `suspend` returns: plain JSON, to be handed to the constructor once and only once. */
export interface SuspendedDevice {
	readonly owner: string;
	readonly silentUntil: number;
	readonly joining: JoinProgress | undefined;
	readonly rejoins: RejoinSchedule;
	readonly session: SuspendedSession | undefined;
}

interface SuspendedSession extends Omit<Counters, "fCntUpUnused"> {
	readonly id: string;
	readonly progress: SuspendedProgress;
}

interface SuspendedProgress extends Omit<Progress, "answers" | "requests"> {
	readonly answers: readonly string[];
	readonly requests: readonly string[];
}

export function suspendedSession({ session, progress }: Conversation): SuspendedSession {
	const { id, nFCntDown, aFCntDown, unanswered } = session;
	const commands = { answers: toStored(progress.answers), requests: toStored(progress.requests) };
	return { id, nFCntDown, aFCntDown, unanswered, progress: { ...progress, ...commands } };
}

export function resumedProgress({ answers, requests, ...rest }: SuspendedProgress): Progress {
	return { ...rest, answers: fromStored(answers), requests: fromStored(requests) };
}
