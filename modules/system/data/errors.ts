/** What a caught value says, for a log line or a fault. */
export function describeError(error: unknown): string {
	return error instanceof Error ? error.message : String(error);
}

/** Undefined if the action throws. */
export function attempt<T>(action: () => T): T | undefined {
	try {
		return action();
	} catch {
		return undefined;
	}
}
