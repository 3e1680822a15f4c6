/** Both must have the same length. It is in C because mending a firmware takes millions of calls. */
export function xorInto(this: unknown, target: Uint8Array, source: Uint8Array): void {
	native("signalbox_xorInto").call(this, target, source);
}
