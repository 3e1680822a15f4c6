// An application cannot restart itself in the SDK's simulator, so each start is as after a power cut.

export function readRetained(): ArrayBuffer {
	return new ArrayBuffer(0);
}

export function writeRetained(): void {}

export function rtcMillis(): number {
	return Date.now();
}

export function wokeByTimer(): boolean {
	return false;
}

export function holdPin(): void {}

export function firmwareState(): string {
	return "settled";
}

export function keepFirmware(): void {}

export function bootSpareFirmware(): boolean {
	return false;
}

export function deepSleep(ms: number): void {
	trace(`A board would now sleep for ${ms} ms. Reload the application to wake it.\n`);
}

export function restart(): void {
	trace("A board would now restart. Reload the application to do so.\n");
}

export function releaseWakePin(): void {}

export function stopWiFi(): void {}

export function watchForFailures(): void {}

export function resetReason(): string {
	return "power";
}

export function takeAbortNote(): ArrayBuffer {
	return new ArrayBuffer(0);
}

export function freeHeap(): undefined {}

export function lowestFreeHeap(): undefined {}

export function wakeOnPins(): void {}

export function pullUpInSleep(): void {}

export function wokeByPin(): boolean {
	return false;
}
