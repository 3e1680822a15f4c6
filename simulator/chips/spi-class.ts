// A stand-in for the SDK's SPI class on the ESP32, where one instance owns the one bus.

import type { Circuit } from "./circuit";

type SpiOptions = Record<"clock" | "in" | "out" | "hz" | "mode" | "port", number> & {
	select?: number;
	active?: number;
};

const MAX_RADIO_HZ = 10_000_000;
/** One descriptor of the DMA controller. */
const MAX_TRANSFER_BYTES = 4092;

export function spiClass(circuit: Circuit): unknown {
	const { gpio, radio, panels } = circuit;
	const { wiring, violation, counters, scheduler, accessories } = circuit.options;
	const radioSelect = wiring.spi.select;
	const { panelSelect } = accessories.pins;

	for (const pin of [radioSelect, panelSelect]) {
		if (pin === undefined) continue;
		gpio.watch(pin, (level) => {
			scheduler.catchUp?.();
			if (level === 0) counters.spiTransactions++;
			if (pin !== radioSelect) panels.select(level === 0);
			else if (circuit.radioAnswers) radio.select(level === 0);
		});
	}

	return class SPI {
		readonly #options: SpiOptions;
		readonly #pins: number[];

		constructor(options: SpiOptions) {
			const { clock, miso, mosi } = wiring.spi;
			const { select = radioSelect, active = 0 } = options;
			const pins = [options.clock, options.in, options.out, select];
			if (pins.join() !== [clock, miso, mosi, radioSelect].join()) {
				violation(`no chip is on the SPI pins ${pins.join(", ")}`);
			}
			if (options.mode !== 0 || active !== 0 || options.hz > MAX_RADIO_HZ) {
				violation("the radio needs SPI mode 0, an active-low select and at most 10 MHz");
			}
			// Port 0 serves the flash.
			if (options.port !== 1 && options.port !== 2) throw new RangeError("invalid port");
			this.#options = options;
			this.#pins = options.select === undefined ? pins.slice(0, -1) : pins;
			gpio.claim(...this.#pins);
		}

		transfer(bytes: Uint8Array): void {
			if (this.#options.select !== undefined) gpio.drive(radioSelect, 0);
			const toRadio = gpio.level(radioSelect) === 0;
			const toPanel = panelSelect !== undefined && gpio.level(panelSelect) === 0;
			if (bytes.length > MAX_TRANSFER_BYTES) violation("the SDK drops an SPI transfer so long");
			if (toRadio === toPanel) violation("SPI needs exactly one chip selected");
			counters.spiBytes += bytes.length;
			panels.shift(bytes, toPanel, this.#options.hz);
			if (!toRadio || !circuit.radioAnswers) bytes.fill(0xff);
			else for (let i = 0; i < bytes.length; i++) bytes[i] = radio.exchange(bytes[i]);
		}

		flush(deselect = false): void {
			if (deselect && this.#options.select !== undefined) gpio.drive(radioSelect, 1);
		}

		close(): void {
			gpio.release(...this.#pins);
		}
	};
}
