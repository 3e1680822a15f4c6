import { type DigitalClass, openOutput, type SpiBus, type SpiOptions } from "./io";

/** The SH1106 and the SSD1325 take no more. */
const SHARED_HZ = 4_000_000;

/**
 * Lets a panel share the radio's bus, since the SDK drives one SPI bus on the ESP32 and gives it to
 * one instance. Returns the options for the chip with a given select pin.
 */
export function shareSpi(
	wiring: SpiOptions,
	digital: DigitalClass,
): (select: number) => SpiOptions {
	const { io, select: _, ...pins } = wiring;
	const bus = new io({ ...pins, hz: SHARED_HZ, mode: 0, active: 0 });
	function openChip({ select }: { select: number }): SpiBus {
		const line = openOutput({ io: digital, pin: select }, 1);
		return {
			transfer(bytes) {
				line.write(0);
				bus.transfer(bytes);
			},
			flush(deselect) {
				bus.flush(false);
				if (deselect) line.write(1);
			},
			close: () => line.close(),
		};
	}
	return (select) => ({ ...pins, select, io: openChip as unknown as SpiOptions["io"] });
}
