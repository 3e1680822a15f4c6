// Each body has the one form that xsc turns into a direct C call.

/**
 * From now on the processor sleeps whenever it only waits for a timer. Wi-Fi must be off, and
 * interrupts come late or not at all. A low level on `button` puts an end to it for good; -1 is none.
 */
export function allowLightSleep(this: unknown, button: number): void {
	native("signalbox_allowLightSleep").call(this, button);
}

export function forbidLightSleep(this: unknown): void {
	native("signalbox_forbidLightSleep").call(this);
}

export function wasPressedInLightSleep(this: unknown): boolean {
	return native("signalbox_wasPressedInLightSleep").call(this) as boolean;
}
