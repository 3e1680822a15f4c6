/** What both ends of a LoRa link must agree on, and what decides a packet's time on air. */
export interface Modulation {
	readonly spreadingFactor: number;
	/** Hz. */
	readonly bandwidth: number;
	/** 5 to 8, for 4/5 to 4/8. */
	readonly codingRate: number;
	/** Symbols. */
	readonly preamble: number;
	/** Sending: add a CRC. Receiving: refuse packets without one. */
	readonly crc: boolean;
	/** The fixed payload length of packets that have no header; 0 for packets with one. */
	readonly implicitLength: number;
}

export interface RadioSettings extends Modulation {
	/** Hz. */
	readonly frequency: number;
	/** dBm at the chip's pin. */
	readonly power: number;
	/** 0x12 for private networks, 0x34 for LoRaWAN. */
	readonly syncWord: number;
	readonly invertIq: boolean;
}

export interface Packet {
	readonly bytes: Uint8Array;
	/** dBm. */
	readonly rssi: number;
	/** dB. */
	readonly snr: number;
}

export type Reception =
	| { readonly outcome: "packet"; readonly packet: Packet }
	| { readonly outcome: "damaged" }
	| { readonly outcome: "timeout" };

export interface RadioCallbacks {
	/** The chip answered after its reset and takes commands from now on. */
	onReady?(): void;
	/** The chip is missing or has failed. The operation under way gets no callback. */
	onError?(error: Error): void;
}

/**
 * A half-duplex LoRa radio. No method blocks. Starting an operation ends the one before it, whose
 * callback is then never called.
 */
export interface Radio {
	readonly chip: string;
	/** The weakest and strongest power setting, in dBm. */
	readonly powerRange: readonly [number, number];
	/** Changes the given settings and leaves the radio in standby, ready to start at once. */
	configure(settings: Partial<RadioSettings>): void;
	send(payload: Uint8Array, onSent: () => void): void;
	/** Listens for one packet whose preamble is found within `timeout` ms. */
	receiveOnce(timeout: number, onDone: (reception: Reception) => void): void;
	/** Listens until the next operation. */
	receive(onReception: (reception: Reception) => void): void;
	sleep(): void;
	close(): void;
}

export const MAX_PAYLOAD_LENGTH = 255;

export const DEFAULT_RADIO_SETTINGS: RadioSettings = Object.freeze({
	frequency: 868_100_000,
	spreadingFactor: 7,
	bandwidth: 125_000,
	codingRate: 5,
	preamble: 8,
	crc: true,
	implicitLength: 0,
	power: 14,
	syncWord: 0x12,
	invertIq: false,
});

/** Throws an error that names the setting and its range. */
export function checkRange(name: string, value: number, min: number, max: number): void {
	if (Number.isInteger(value) && value >= min && value <= max) return;
	throw new RangeError(`${name} must be a whole number from ${min} to ${max}, not ${value}`);
}
