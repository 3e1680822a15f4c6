/** What both ends of a link must agree on, and what decides a packet's time on air. */
export interface Modulation {
	readonly modem: "lora" | "fsk";
	readonly spreadingFactor: number;
	/** Hz, for LoRa. For FSK the receiver's width follows from the bit rate and the deviation. */
	readonly bandwidth: number;
	/** 5 to 8, for 4/5 to 4/8. */
	readonly codingRate: number;
	/** Bits a second, for FSK. */
	readonly bitRate: number;
	/** Symbols for LoRa, bytes for FSK. */
	readonly preamble: number;
	/** Sending: add a CRC. Receiving: refuse packets without one. */
	readonly crc: boolean;
	/** The fixed payload length of LoRa packets that have no header; 0 for packets with one. */
	readonly implicitLength: number;
}

export interface RadioSettings extends Modulation {
	/** Hz. */
	readonly frequency: number;
	/** dBm at the chip's pin. */
	readonly power: number;
	/** mA for the amplifier; 0 picks a limit that suits the power. */
	readonly currentLimit: number;
	/** With `crc`: take LoRa packets whose header announces none, too. */
	readonly crcOptional: boolean;
	/** For LoRa: 0x12 for private networks, 0x34 for LoRaWAN. */
	readonly syncWord: number;
	readonly invertIq: boolean;
	/** Hz, for FSK. */
	readonly deviation: number;
	/** Three bytes. FSK packets are whitened and have a length byte, as LoRaWAN's are. */
	readonly fskSyncWord: number;
}

export interface Packet {
	readonly bytes: Uint8Array;
	/** dBm. */
	readonly rssi: number;
	/** dB; 0 for FSK. */
	readonly snr: number;
	/** Hz by which the sender is above this receiver; 0 for FSK. */
	readonly frequencyError: number;
}

export type Reception =
	| { readonly outcome: "packet"; readonly packet: Packet }
	| { readonly outcome: "damaged" }
	| { readonly outcome: "timeout" };

export interface RadioCallbacks {
	/** The chip takes commands: after the start, and again after `onError`. */
	onReady?(): void;
	/** The chip is missing, or a reset did not bring it back. The driver keeps trying. */
	onError?(error: Error): void;
	/** The chip failed and is being reset. Calls are taken meanwhile, and callbacks still come. */
	onRecovery?(reason: string): void;
	/** A packet was sent or received. */
	onTraffic?(traffic: Packet | Uint8Array, settings: RadioSettings): void;
}

export interface RadioTraits {
	readonly chip: string;
	/** dBm. */
	readonly minPower: number;
	readonly maxPower: number;
	/** The most that the chip bears at any duty cycle. */
	readonly maxContinuousPower: number;
	/** Milliseconds from a command until the chip is sending or listening. */
	readonly startUpTime: number;
	readonly maxFskLength: number;
}

export interface RadioHealth {
	readonly resets: number;
	readonly lostInterrupts: number;
}

/**
 * A half-duplex packet radio. Starting an operation ends the one before it, whose callback is then
 * never called. No method waits for the air.
 */
export interface Radio {
	readonly traits: RadioTraits;
	readonly health: RadioHealth;
	/** Changes the given settings and leaves the radio in standby. */
	configure(settings: Partial<RadioSettings>): void;
	/** `onSent` is told how many ms ago the packet ended, since callbacks can be late. */
	send(payload: Uint8Array, onSent: (late: number) => void): void;
	/** Listens for one packet whose preamble is found within `timeout` ms. */
	receiveOnce(timeout: number, onDone: (reception: Reception) => void): void;
	/** Listens until the next operation. */
	receive(onReception: (reception: Reception) => void): void;
	/** Looks for a LoRa signal. A packet that `receive` is taking in counts, and is not disturbed. */
	detectActivity(onDone: (busy: boolean) => void): void;
	/** dBm on the channel right now, while receiving. */
	readRssi(): number;
	/** From the receiver's noise, while receiving LoRa. */
	randomBytes(length: number): Uint8Array;
	/** An unmodulated carrier, for antenna tests. */
	sendCarrier(duration: number, onDone: () => void): void;
	sleep(): void;
	close(): void;
}

export const MAX_PAYLOAD_LENGTH = 255;
export const MAX_CARRIER_MS = 10_000;

export const BANDWIDTHS: readonly number[] = Object.freeze([
	7800, 10_400, 15_600, 20_800, 31_250, 41_700, 62_500, 125_000, 250_000, 500_000,
]);

export const DEFAULT_RADIO_SETTINGS: RadioSettings = Object.freeze({
	modem: "lora",
	frequency: 868_100_000,
	spreadingFactor: 7,
	bandwidth: 125_000,
	codingRate: 5,
	preamble: 8,
	crc: true,
	implicitLength: 0,
	power: 14,
	currentLimit: 0,
	crcOptional: false,
	syncWord: 0x12,
	invertIq: false,
	bitRate: 50_000,
	deviation: 25_000,
	fskSyncWord: 0xc194c1,
});

/** Written out, since a spread is slow on XS. */
export function withChanges(
	settings: RadioSettings,
	changes: Partial<RadioSettings>,
): RadioSettings {
	return {
		modem: changes.modem ?? settings.modem,
		frequency: changes.frequency ?? settings.frequency,
		spreadingFactor: changes.spreadingFactor ?? settings.spreadingFactor,
		bandwidth: changes.bandwidth ?? settings.bandwidth,
		codingRate: changes.codingRate ?? settings.codingRate,
		preamble: changes.preamble ?? settings.preamble,
		crc: changes.crc ?? settings.crc,
		implicitLength: changes.implicitLength ?? settings.implicitLength,
		power: changes.power ?? settings.power,
		currentLimit: changes.currentLimit ?? settings.currentLimit,
		crcOptional: changes.crcOptional ?? settings.crcOptional,
		syncWord: changes.syncWord ?? settings.syncWord,
		invertIq: changes.invertIq ?? settings.invertIq,
		bitRate: changes.bitRate ?? settings.bitRate,
		deviation: changes.deviation ?? settings.deviation,
		fskSyncWord: changes.fskSyncWord ?? settings.fskSyncWord,
	};
}

/** Throws an error that names the setting and its range. */
export function checkRange(name: string, value: number, min: number, max: number): void {
	if (Number.isInteger(value) && value >= min && value <= max) return;
	throw new RangeError(`${name} must be a whole number from ${min} to ${max}, not ${value}`);
}

/** The limits that both families of chips share. */
export function checkCommonSettings(settings: RadioSettings, traits: RadioTraits): void {
	checkRange("power", settings.power, traits.minPower, traits.maxPower);
	if (settings.modem === "fsk") {
		checkRange("bitRate", settings.bitRate, 1200, 250_000);
		checkRange("deviation", settings.deviation, 600, 100_000);
		checkRange("preamble", settings.preamble, 3, 255);
		checkRange("fskSyncWord", settings.fskSyncWord, 0x010101, 0xffffff);
		return;
	}
	if (settings.modem !== "lora") {
		throw new RangeError(`modem must be lora or fsk, not ${settings.modem}`);
	}
	checkRange("codingRate", settings.codingRate, 5, 8);
	checkRange("preamble", settings.preamble, 6, 0xffff);
	checkRange("syncWord", settings.syncWord, 0, 0xff);
	checkRange("implicitLength", settings.implicitLength, 0, MAX_PAYLOAD_LENGTH);
	if (!BANDWIDTHS.includes(settings.bandwidth)) {
		throw new RangeError(
			`bandwidth must be one of ${BANDWIDTHS.join(", ")}, not ${settings.bandwidth}`,
		);
	}
}
