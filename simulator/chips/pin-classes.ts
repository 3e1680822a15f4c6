// Stand-ins for the SDK's ESP32 classes for single pins, on top of a circuit.

import type { Circuit } from "./circuit";

const FIRST_INPUT_ONLY_PIN = 34;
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
	const { post, violation, wiring, readsLow } = circuit.options;
	return class Digital {
		static readonly Input = 0;
		static readonly InputPullUp = 1;
		static readonly InputPullDown = 2;
		static readonly Output = 8;
		static readonly Rising = 1;
		static readonly Falling = 2;
		readonly #pin: number;
		readonly #mode: number;
		/** Nothing pulls it up, so an open switch reads like a closed one. */
		readonly #floats: boolean;
		#unwatch: (() => void) | undefined;
		#triggered = false;

		constructor({ pin, mode, initialValue = 0, edge = 0, onReadable }: DigitalOptions) {
			this.#pin = pin;
			this.#mode = mode;
			// The boards' own buttons have a resistor.
			const lacksPullUp = pin >= FIRST_INPUT_ONLY_PIN && !wiring.s3 && pin !== wiring.button;
			this.#floats = mode === Digital.InputPullUp && lacksPullUp;
			if (mode === Digital.Output && pin >= FIRST_INPUT_ONLY_PIN && !wiring.s3) {
				throw new RangeError("input only");
			}
			if (onReadable && edge === 0) throw new RangeError("invalid edges");
			circuit.sensors.update();
			gpio.claim(pin);
			if (mode === Digital.Output) {
				if (!circuit.isChipInput(pin)) violation(`GPIO${pin} is driven, but leads to no input`);
				this.write(initialValue);
			} else if (gpio.level(pin) === undefined) {
				violation(`GPIO${pin} is read, but nothing drives it`);
			}
			if (onReadable) {
				this.#unwatch = gpio.watch(pin, (level) => this.#onEdge(level, edge, onReadable));
			}
		}

		read(): number {
			if (this.#mode === Digital.Output) throw new Error("can't read output");
			circuit.options.scheduler.catchUp?.();
			return this.#floats || readsLow?.(this.#pin) ? 0 : (gpio.level(this.#pin) as number);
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

export function analogClass(circuit: Circuit): unknown {
	const { wiring, violation, parts } = circuit.options;
	const millivoltsOn = (pin: number): number => {
		const { battery } = wiring;
		if (pin !== battery?.pin) return circuit.sensors.millivoltsOn(pin) ?? 0;
		const connected =
			battery.gate === undefined
				? circuit.peripheralsPowered
				: circuit.gpio.level(battery.gate) !== parts.batteryGateIdle;
		return connected ? parts.batteryMillivolts / battery.divider : 0;
	};
	return class Analog {
		readonly resolution = ADC_BITS;
		readonly #pin: number;

		constructor({ pin }: { pin: number }) {
			if (pin !== wiring.battery?.pin && circuit.sensors.millivoltsOn(pin) === undefined) {
				violation(`GPIO${pin} is measured, but nothing is on it`);
			}
			circuit.gpio.claim(pin);
			this.#pin = pin;
		}

		read(): number {
			const share = Math.min(1, millivoltsOn(this.#pin) / ADC_FULL_SCALE_MV);
			return Math.floor(share * (2 ** ADC_BITS - 1));
		}

		close(): void {
			circuit.gpio.release(this.#pin);
		}
	};
}

/** It times a pin's high pulses in microseconds. The chip has one timer for that. */
export function pulseWidthClass(circuit: Circuit): unknown {
	const { gpio, options } = circuit;
	let isTaken = false;
	return class PulseWidth {
		static readonly InputPullDown = 2;
		static readonly RisingToFalling = 1;
		readonly close: () => void;
		#width: number | undefined;

		constructor({ pin, onReadable }: { pin: number; onReadable(): void }) {
			if (isTaken) throw new Error("no capture timer");
			let roseAt: number | undefined;
			gpio.claim(pin);
			isTaken = true;
			const unwatch = gpio.watch(pin, (level) => {
				if (level === 1) roseAt = options.scheduler.now;
				if (level === 1 || roseAt === undefined) return;
				this.#width = 1000 * (options.scheduler.now - roseAt);
				options.post(onReadable);
			});
			this.close = () => {
				unwatch();
				gpio.release(pin);
				isTaken = false;
			};
		}

		read(): number | undefined {
			return this.#width;
		}
	};
}

/** One WS2812. */
export function neoPixelClass(circuit: Circuit): unknown {
	const { violation, accessories } = circuit.options;
	return class NeoPixel {
		#color = 0;

		constructor({ pin }: { pin: number }) {
			if (pin !== accessories.pins.rgb) violation(`no RGB LED is on GPIO${pin}`);
		}

		makeRGB(red: number, green: number, blue: number): number {
			return (red << 16) | (green << 8) | blue;
		}

		setPixel(_index: number, color: number): void {
			this.#color = color;
		}

		update(): void {
			circuit.rgb = this.#color;
		}
	};
}
