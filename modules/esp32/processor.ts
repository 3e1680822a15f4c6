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

/** After a sleep, the pin that could have ended it reads as 0 until this is called. */
export function releaseWakePin(this: unknown, pin: number): void {
	native("signalbox_releaseWakePin").call(this, pin);
}

/** Lets the next sleep end when any of these pins is high, or with `high` false, when all are low. */
export function wakeOnPins(this: unknown, pins: Uint8Array, high: boolean): void {
	native("signalbox_wakeOnPins").call(this, pins, high);
}

/** Keeps the pin pulled up in the next sleep. `releaseWakePin` undoes it. */
export function pullUpInSleep(this: unknown, pin: number): void {
	native("signalbox_pullUpInSleep").call(this, pin);
}

export function wokeByPin(this: unknown, pin: number): boolean {
	return native("signalbox_wokeByPin").call(this, pin) as boolean;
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

/** The next start tries the image in the other slot. Returns false if its checksum is wrong. */
export function bootSpareFirmware(this: unknown): boolean {
	return native("signalbox_bootSpareFirmware").call(this) as boolean;
}

/** "trial" is a firmware that has not been kept yet, and "rolled-back" says that the last one never was. */
export function firmwareState(this: unknown): "trial" | "rolled-back" | "settled" {
	return native("signalbox_firmwareState").call(this) as "settled";
}

/** Bytes of the system's heap, which Wi-Fi and TCP live on. Undefined where there is none. */
export function freeHeap(this: unknown): number | undefined {
	return native("signalbox_freeHeap").call(this) as number;
}

/** The least that was free since the start. */
export function lowestFreeHeap(this: unknown): number | undefined {
	return native("signalbox_lowestFreeHeap").call(this) as number;
}

/** Takes Wi-Fi off the air and keeps its settings. The SDK's `WiFi.accessPoint` starts it again. */
export function stopWiFi(this: unknown): void {
	native("signalbox_stopWiFi").call(this);
}

/** From now on a turn that lasts `limit` ms restarts the board, and an abort of XS leaves a note. */
export function watchForFailures(this: unknown, limit: number): void {
	native("signalbox_watchForFailures").call(this, limit);
}

export type ResetReason = "power" | "software" | "sleep" | "panic" | "watchdog" | "brownout";

export function resetReason(this: unknown): ResetReason {
	return native("signalbox_resetReason").call(this) as ResetReason;
}

/** Why XS gave up before this start, in UTF-8. It is empty if XS did not, or could not say. */
export function takeAbortNote(this: unknown): ArrayBuffer {
	return native("signalbox_takeAbortNote").call(this) as ArrayBuffer;
}
