// Work on single pins that is too quick for JavaScript. Each body is a direct C call.

/** Sends 1-Wire's reset pulse, and returns whether a chip has answered it. It takes 1 ms. */
export function resetOneWire(this: unknown, pin: number): boolean {
	return native("signalbox_resetOneWire").call(this, pin) as boolean;
}

/** Writes up to 8 bits on 1-Wire, lowest first, and returns what the wire held. A 1 also reads. */
export function exchangeOneWire(this: unknown, pin: number, bits: number, count: number): number {
	return native("signalbox_exchangeOneWire").call(this, pin, bits, count) as number;
}

/**
 * Pulls the wire low for `lowMicros`, and returns the microseconds of each high pulse that then
 * follows a low one, until the wire is still for 200 µs or 48 have passed.
 */
export function timePulses(this: unknown, pin: number, lowMicros: number): ArrayBuffer {
	return native("signalbox_timePulses").call(this, pin, lowMicros) as ArrayBuffer;
}

/** Starts or stops counting how often the pin is pulled low for 10 ms. At most six pins count. */
export function countPulses(this: unknown, pin: number, on: boolean): void {
	native("signalbox_countPulses").call(this, pin, on);
}

/** The pulses since the last call. */
export function takePulses(this: unknown, pin: number): number {
	return native("signalbox_takePulses").call(this, pin) as number;
}

/** Whether a pin that is being counted was high when its pulses were last taken. */
export function isWireHigh(this: unknown, pin: number): boolean {
	return native("signalbox_isWireHigh").call(this, pin) as boolean;
}
