import { Gpio } from "./gpio";
import type { LoRaSignal } from "./lora-signal";
import type { RadioModel } from "./radio-model";
import type { Scheduler, Violation } from "./scheduler";
import { type Picture, Ssd1306 } from "./ssd1306";
import { Sx1276 } from "./sx1276";
import type { Wiring } from "./wiring";

export interface BusCounters {
	i2cBytes: number;
	i2cTransactions: number;
	spiBytes: number;
	spiTransactions: number;
}

/** What a test can change about a board while it runs. */
export interface Parts {
	radio: boolean;
	panel: boolean;
	batteryMillivolts: number;
}

export interface CircuitOptions {
	readonly wiring: Wiring;
	readonly scheduler: Scheduler;
	readonly violation: Violation;
	readonly parts: Parts;
	readonly counters: BusCounters;
	/** Runs a callback when the firmware's event loop is next free. */
	post(callback: () => void): void;
	radiate(signal: LoRaSignal): void;
}

export function completeBoard(): Parts {
	return { radio: true, panel: true, batteryMillivolts: 3960 };
}

export function zeroCounters(): BusCounters {
	return { i2cBytes: 0, i2cTransactions: 0, spiBytes: 0, spiTransactions: 0 };
}

/** A board's chips and the wires between them, from power-on to power-off. */
export class Circuit {
	readonly options: CircuitOptions;
	readonly gpio: Gpio;
	readonly radio: RadioModel;
	/** When the writes queued on I²C will have ended. */
	i2cBusyUntil = 0;
	#panel: Ssd1306;
	#panelWasReset = false;

	constructor(options: CircuitOptions) {
		const { wiring, scheduler, violation, radiate } = options;
		const gpio = new Gpio(wiring.flashPins ?? [], violation);
		this.options = options;
		this.gpio = gpio;
		this.#panel = new Ssd1306(violation);
		this.radio = new Sx1276({
			scheduler,
			violation,
			radiate,
			setDio0: (level) => gpio.drive(wiring.radio.dio0, level),
		});

		gpio.watch(wiring.radio.reset, (level) => this.radio.setReset(level));
		if (wiring.button !== undefined) gpio.drive(wiring.button, 1);
		if (wiring.vext !== undefined) gpio.watch(wiring.vext, () => this.replacePanel());
		if (wiring.panelReset !== undefined) {
			gpio.watch(wiring.panelReset, (level) => {
				if (level !== 0) return;
				this.#panel.reset();
				this.#panelWasReset = true;
			});
		}
	}

	/** A picture taken while the bus is busy may be half drawn. */
	get i2cIdle(): boolean {
		return this.options.scheduler.now > this.i2cBusyUntil;
	}

	get peripheralsPowered(): boolean {
		const { vext } = this.options.wiring;
		return vext === undefined || this.gpio.level(vext) === 0;
	}

	/** Whether the firmware may drive the pin: it must lead to an input of one of the chips. */
	isChipInput(pin: number): boolean {
		const { radio, panelReset, vext } = this.options.wiring;
		return [radio.reset, panelReset, vext].includes(pin);
	}

	/** The chip that acknowledges this I²C address now, if any. */
	i2cDevice(address: number): Ssd1306 | undefined {
		const { parts, wiring } = this.options;
		const { panelReset } = wiring;
		const released =
			panelReset === undefined || (this.#panelWasReset && this.gpio.level(panelReset) === 1);
		const awake = parts.panel && this.peripheralsPowered && released;
		return awake && address === this.#panel.address ? this.#panel : undefined;
	}

	/** The panel loses its settings and its RAM, as when it loses power. */
	replacePanel(): void {
		this.#panel = new Ssd1306(this.options.violation);
	}

	picture(): Picture {
		const picture = this.#panel.picture();
		if (!this.i2cDevice(this.#panel.address)) picture.pixels.fill(0);
		return picture;
	}

	pressButton(ms: number): void {
		const { wiring, scheduler } = this.options;
		const { button } = wiring;
		if (button === undefined) throw new Error("this board has no button");
		this.gpio.drive(button, 0);
		scheduler.at(scheduler.now + ms, () => this.gpio.drive(button, 1));
	}
}
