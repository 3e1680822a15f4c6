/**
 * For slow work at the top level of a module, whose result is plain data. The SDK's linker does it
 * once, as it does all there. The simulator runs the top level at each start, and keeps this result.
 */
export function whileLinking<T>(work: () => T): T {
	return work();
}
