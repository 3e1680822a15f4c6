// Stand-ins for the SDK's ESP32 IO classes, on top of a circuit. They keep the SDK's limits.

import type { Circuit } from "./circuit";

const FIRST_INPUT_ONLY_PIN = 34;
const MAX_ASYNC_I2C_BYTES = 255;
const CLOCKS_PER_I2C_BYTE = 9;
const MAX_SPI_HZ = 10_000_000;
const ADC_BITS = 12;
const ADC_FULL_SCALE_MV = 2450;

interface DigitalOptions {
	pin: number;
	mode: number;
	initialValue?: number;
	edge?: number;
	onReadable?: () => void;
}

export function digitalClass(circuit: Circuit): unknown {
	const { gpio } = circuit;
	const { post, violation } = circuit.options;
	return class Digital {
		static readonly Input = 0;
		static readonly InputPullUp = 1;
		static readonly InputPullDown = 2;
		static readonly Output = 8;
		static readonly Rising = 1;
		static readonly Falling = 2;
		readonly #pin: number;
		readonly #mode: number;
		#unwatch: (() => void) | undefined;
		#triggered = false;

		constructor({ pin, mode, initialValue = 0, edge = 0, onReadable }: DigitalOptions) {
			this.#pin = pin;
			this.#mode = mode;
			if (mode === Digital.Output && pin >= FIRST_INPUT_ONLY_PIN)
				throw new RangeError("input only");
			if (onReadable && edge === 0) throw new RangeError("invalid edges");
			gpio.claim(pin);
			if (mode === Digital.Output) {
				if (!circuit.isChipInput(pin)) violation(`GPIO${pin} is driven, but leads to no input`);
				this.write(initialValue);
			} else if (gpio.level(pin) === undefined) {
				violation(`GPIO${pin} is read, but nothing drives it`);
			}
			if (onReadable)
				this.#unwatch = gpio.watch(pin, (level) => this.#onEdge(level, edge, onReadable));
		}

		read(): number {
			if (this.#mode === Digital.Output) throw new Error("can't read output");
			return gpio.level(this.#pin) as number;
		}

		write(value: number): void {
			if (this.#mode !== Digital.Output) throw new Error("can't write input");
			gpio.drive(this.#pin, value ? 1 : 0);
		}

		close(): void {
			this.#unwatch?.();
			this.#unwatch = undefined;
			gpio.release(this.#pin);
		}

		/** Edges that come before the callback has run are reported once. */
		#onEdge(level: number, edge: number, onReadable: () => void): void {
			if (this.#triggered || !(edge & (level ? Digital.Rising : Digital.Falling))) return;
			this.#triggered = true;
			post(() => {
				this.#triggered = false;
				if (this.#unwatch) onReadable.call(this);
			});
		}
	};
}

type SpiOptions = Record<
	"clock" | "in" | "out" | "select" | "hz" | "mode" | "active" | "port",
	number
>;

export function spiClass(circuit: Circuit): unknown {
	const { gpio, radio } = circuit;
	const { wiring, violation, parts, counters, scheduler } = circuit.options;
	return class SPI {
		readonly #pins: number[];
		#selected = false;

		constructor(options: SpiOptions) {
			const { clock, miso, mosi, select } = wiring.spi;
			this.#pins = [options.clock, options.in, options.out, options.select];
			if (this.#pins.join() !== [clock, miso, mosi, select].join()) {
				violation(`no chip is on the SPI pins ${this.#pins.join(", ")}`);
			}
			if (options.mode !== 0 || options.active !== 0 || options.hz > MAX_SPI_HZ) {
				violation("the radio needs SPI mode 0, an active-low select and at most 10 MHz");
			}
			// Port 0 serves the flash.
			if (options.port !== 1 && options.port !== 2) throw new RangeError("invalid port");
			gpio.claim(...this.#pins);
		}

		transfer(bytes: Uint8Array): void {
			if (!this.#selected) {
				scheduler.catchUp?.();
				this.#selected = true;
				counters.spiTransactions++;
				radio.select(true);
			}
			counters.spiBytes += bytes.length;
			for (let i = 0; i < bytes.length; i++)
				bytes[i] = parts.radio ? radio.exchange(bytes[i]) : 0xff;
		}

		flush(deselect = false): void {
			if (!deselect || !this.#selected) return;
			this.#selected = false;
			radio.select(false);
		}

		close(): void {
			gpio.release(...this.#pins);
		}
	};
}

type I2cOptions = Record<"data" | "clock" | "hz" | "address", number>;

export function i2cClass(circuit: Circuit): unknown {
	const { wiring, violation, scheduler, counters, post } = circuit.options;
	class Async {
		readonly #options: I2cOptions;

		constructor(options: I2cOptions) {
			if (options.data !== wiring.i2c.data || options.clock !== wiring.i2c.clock) {
				violation(`no chip is on the I²C pins ${options.data} and ${options.clock}`);
			}
			if (options.hz > 400_000) violation("the panel's I²C runs at 400 kHz at most");
			this.#options = options;
		}

		write(bytes: Uint8Array, onDone?: (error: Error | null) => void): void {
			if (bytes.length > MAX_ASYNC_I2C_BYTES) throw new Error("invalid buffer");
			const { hz, address } = this.#options;
			const copy = bytes.slice();
			const duration = ((1 + copy.length) * CLOCKS_PER_I2C_BYTE * 1000) / hz;
			circuit.i2cBusyUntil = Math.max(circuit.i2cBusyUntil, scheduler.now) + duration;
			scheduler.at(circuit.i2cBusyUntil, () => {
				const device = circuit.i2cDevice(address);
				counters.i2cTransactions++;
				counters.i2cBytes += 1 + (device ? copy.length : 0);
				device?.write(copy);
				if (onDone) post(() => onDone(device ? null : new Error("259")));
			});
		}

		close(): void {}
	}
	return { Async };
}

export function analogClass(circuit: Circuit): unknown {
	const { wiring, violation, parts } = circuit.options;
	return class Analog {
		readonly resolution = ADC_BITS;
		readonly #pin: number;

		constructor({ pin }: { pin: number }) {
			if (pin !== wiring.battery?.pin) violation(`GPIO${pin} is measured, but nothing is on it`);
			circuit.gpio.claim(pin);
			this.#pin = pin;
		}

		read(): number {
			const atPin = parts.batteryMillivolts / (wiring.battery?.divider ?? 1);
			const share = circuit.peripheralsPowered ? Math.min(1, atPin / ADC_FULL_SCALE_MV) : 0;
			return Math.floor(share * (2 ** ADC_BITS - 1));
		}

		close(): void {
			circuit.gpio.release(this.#pin);
		}
	};
}
