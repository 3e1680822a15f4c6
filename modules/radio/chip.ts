import {
	type DigitalPin,
	openOutput,
	type PinOptions,
	type SpiBus,
	type SpiOptions,
} from "signalbox/system/io";
import type { RadioSettings, RadioTraits, Reception } from "./radio";

export type ChipEvent = "sent" | "busy" | "clear" | Reception;

/** One family of chips, as Transceiver drives it. Any method may throw if the chip has failed. */
export interface Chip {
	readonly traits: RadioTraits;
	/** Throws a RangeError for settings that the chip cannot take. */
	check(settings: RadioSettings): void;
	/** Resets the chip and sets it up, yielding the milliseconds to wait between steps. */
	boot(settings: RadioSettings): Iterator<number, void>;
	/** False if the chip has lost its settings, or has stopped `listening`. */
	isIntact(listening: boolean): boolean;
	standby(): void;
	sleep(): void;
	/** This and each `start` method are called in standby. */
	apply(settings: RadioSettings): void;
	startSending(payload: Uint8Array): void;
	/** Without a time-out, it goes on after each packet. */
	startReceiving(timeout?: number): void;
	startDetecting(): void;
	startCarrier(): void;
	/** What the chip has to report about the operation under way, if anything. */
	poll(): ChipEvent | undefined;
	/** Whether a packet has begun to arrive. */
	isReceiving(): boolean;
	readRssi(): number;
	readRandomByte(): number;
	close(): void;
}

const SPI_HZ = 8_000_000;

/** The wires that every chip has. If one cannot be opened, the others are closed again. */
export class ChipWires {
	readonly reset: DigitalPin;
	readonly interrupt: DigitalPin;
	readonly #spi: SpiBus;

	constructor(spi: SpiOptions, reset: PinOptions, interrupt: PinOptions, onInterrupt: () => void) {
		const { io: Spi, ...spiPins } = spi;
		const { io: Digital, pin } = interrupt;
		try {
			this.#spi = new Spi({ ...spiPins, hz: SPI_HZ, mode: 0, active: 0 });
			this.reset = openOutput(reset, 0);
			this.interrupt = new Digital({
				pin,
				mode: Digital.Input,
				edge: Digital.Rising,
				onReadable: onInterrupt,
			});
		} catch (error) {
			this.close();
			throw error;
		}
	}

	/** One transaction. The bytes are overwritten with what came back. */
	transfer(bytes: Uint8Array): Uint8Array {
		this.#spi.transfer(bytes);
		this.#spi.flush(true);
		return bytes;
	}

	close(): void {
		this.interrupt?.close();
		this.reset?.close();
		this.#spi?.close();
	}
}

/** Both chips report the frequency error in 20 bits, two's complement. */
export function signed20([high, middle, low]: Uint8Array): number {
	return ((high << 28) >> 12) | (middle << 8) | low;
}

export function signed8(byte: number): number {
	return (byte << 24) >> 24;
}
