// Between the SDK's desktop simulator and `npm start`: a JSON object a line, over loopback.
// Times are Unix milliseconds, which both ends read from the same clock.

import type { BusCounters } from "./circuit-options";
import type { Arrival, Framing, LoRaSignal, Tuning } from "./lora-signal";
import type { Picture } from "./panel-model";

export interface DesktopState {
	readonly model: string;
	readonly httpPort: number;
	readonly role: string;
	readonly password: string | undefined;
	readonly counters: BusCounters & { flashWrites: number };
	readonly radioFormat: Tuning & Framing;
}

/** A picture in little room, since the desktop's sockets carry 1,536 bytes every 20 ms. */
export interface DesktopScreen {
	readonly width: number;
	readonly height: number;
	/** Sixteen pixels to a number, the first in bit 0. */
	readonly words: readonly number[];
}

export type FromDesktop =
	{ state: DesktopState } | { screen: DesktopScreen } | { signal: LoRaSignal };
export type ToDesktop = { arrival: Arrival } | { buttonMs: number };

export function shiftSignal(signal: LoRaSignal, ms: number): LoRaSignal {
	return { ...signal, start: signal.start + ms, end: signal.end + ms };
}

export function packScreen({ width, height, pixels }: Picture): DesktopScreen {
	const words = new Array<number>(Math.ceil(pixels.length / 16)).fill(0);
	for (let i = pixels.indexOf(1); i >= 0; i = pixels.indexOf(1, i + 1))
		words[i >> 4] |= 1 << (i & 15);
	return { width, height, words };
}

export function unpackScreen({ width, height, words }: DesktopScreen): Picture {
	const pixels = Uint8Array.from(
		{ length: width * height },
		(_, i) => (words[i >> 4] >> (i & 15)) & 1,
	);
	return { width, height, pixels };
}
