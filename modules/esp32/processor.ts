// Each body has the one form that xsc turns into a direct C call.

/** Up to 2,048 bytes that outlive a restart, a crash and a deep sleep, but not a power cut. */
export function readRetained(this: unknown): ArrayBuffer {
	return native("signalbox_readRetained").call(this) as ArrayBuffer;
}

export function writeRetained(this: unknown, bytes: Uint8Array): void {
	native("signalbox_writeRetained").call(this, bytes);
}

/** A count of milliseconds that runs on in deep sleep. */
export function rtcMillis(this: unknown): number {
	return native("signalbox_rtcMillis").call(this) as number;
}

export function wokeByTimer(this: unknown): boolean {
	return native("signalbox_wokeByTimer").call(this) as boolean;
}

/** A held output keeps its level through deep sleep, and ignores writes until it is let go. */
export function holdPin(this: unknown, pin: number, hold: boolean): void {
	native("signalbox_holdPin").call(this, pin, hold);
}

/** Does not return. A low level on `wakePin` ends the sleep early; -1 is none. */
export function deepSleep(this: unknown, ms: number, wakePin: number): void {
	native("signalbox_deepSleep").call(this, ms, wakePin);
}

/** Does not return. */
export function restart(this: unknown): void {
	native("signalbox_restart").call(this);
}

/** Until this is called, any restart takes the boot loader back to the firmware before an update. */
export function keepFirmware(this: unknown): void {
	native("signalbox_keepFirmware").call(this);
}
