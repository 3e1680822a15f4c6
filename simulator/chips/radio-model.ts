import type { LoRaModem } from "./lora-modem";
import type { Framing, Tuning } from "./lora-signal";

/** A radio chip as the circuit around it sees it. */
export interface RadioModel {
	readonly modem: LoRaModem;
	/** What the chip is set to send with. */
	readonly format: Tuning & Framing;
	/** The level of the active-low reset pin. */
	setReset(level: number): void;
	/** Chip select falls (true) or rises (false). */
	select(active: boolean): void;
	/** One byte each way on SPI. */
	exchange(byte: number): number;
}
