import type { LoRaModem } from "./lora-modem";
import type { Framing, LoRaSignal, Tuning } from "./lora-signal";
import type { Scheduler, Violation } from "./scheduler";

export interface RadioConnections {
	readonly scheduler: Scheduler;
	readonly violation: Violation;
	radiate(signal: LoRaSignal): void;
	/** DIO0 of an SX1276, DIO1 of an SX1262. */
	setInterrupt(level: number): void;
	/** From 0 up to 1. */
	noise(): number;
}

/** A radio chip as the circuit around it sees it. */
export interface RadioModel {
	readonly modem: LoRaModem;
	/** What the chip is set to send with. */
	readonly format: Tuning & Framing;
	readonly asleep: boolean;
	/** The level of the active-low reset pin. */
	setReset(level: number): void;
	/** Chip select falls (true) or rises (false). */
	select(active: boolean): void;
	/** One byte each way on SPI. */
	exchange(byte: number): number;
	/** The supply dips: the chip starts again with its default settings. */
	brownOut(): void;
	/** The chip stops all work, and answers nothing, until it is reset. */
	hang(): void;
}
