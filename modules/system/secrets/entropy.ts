function fillRandom(this: unknown, bytes: Uint8Array): void {
	native("signalbox_fillRandom").call(this, bytes);
}

/** From the hardware generator. On an ESP32 it is fit for secrets only while Wi-Fi is on. */
export function randomBytes(length: number): Uint8Array {
	const bytes = new Uint8Array(length);
	fillRandom(bytes);
	return bytes;
}

/** At least 0 and below 1. */
export function randomFraction(): number {
	return new Uint32Array(randomBytes(4).buffer)[0] / 0x100000000;
}

export function randomItem<T>(items: readonly T[]): T {
	return items[Math.floor(randomFraction() * items.length)];
}
