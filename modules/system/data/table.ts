/**
 * Routes or commands with what they act on. The entries are frozen and stay in flash, where closures
 * over the context would each take RAM.
 */
export interface Table<Entry> {
	readonly entries: readonly Entry[];
	readonly context: never;
}
