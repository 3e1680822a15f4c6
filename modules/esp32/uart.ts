// Serial port 1 through ESP-IDF's driver, which buffers 4,096 bytes and can invert. Each body is a direct C call.

/** `transmit` is -1 for a port that only listens. Bytes have eight data bits and one stop bit. */
export function openUart(
	this: unknown,
	receive: number,
	transmit: number,
	baud: number,
	inverted: boolean,
	evenParity: boolean,
): void {
	native("signalbox_openUart").call(this, receive, transmit, baud, inverted, evenParity);
}

/** Drops what was received. Only the input is ever inverted. */
export function tuneUart(
	this: unknown,
	baud: number,
	inverted: boolean,
	evenParity: boolean,
): void {
	native("signalbox_tuneUart").call(this, baud, inverted, evenParity);
}

/** Up to `most` bytes, and never over 128; undefined if there are none. */
export function readUart(this: unknown, most: number): ArrayBuffer | undefined {
	return native("signalbox_readUart").call(this, most) as ArrayBuffer | undefined;
}

/** Throws if the bytes do not fit the FIFO of 128. */
export function writeUart(this: unknown, bytes: ArrayBuffer): void {
	native("signalbox_writeUart").call(this, bytes);
}

export function closeUart(this: unknown): void {
	native("signalbox_closeUart").call(this);
}
