import type { CircuitOptions } from "./circuit-options";
import type { Gpio } from "./gpio";
import { wireHcSr04 } from "./hc-sr04";
import type { I2cChip } from "./i2c-chips";
import type { FittedSensor } from "./parts";
import { SENSOR_MODELS } from "./sensor-list";
import type { WireChip } from "./sensor-model";

/** The level of a sensor's pin while nothing happens: a contact is closed, and a counter's is open. */
const RESTING_LEVELS: Readonly<Record<string, number>> = {
	contact: 0,
	pir: 0,
	pulses: 1,
	digital: 1,
};
const ANALOG_KINDS = ["analog", "soil", "mq135"];
/** So that a scan of a board that is not set up finds something. */
const SPARE_CHIPS: readonly FittedSensor[] = [{ kind: "tmp102" }, { kind: "bmp280" }];

/** The sensors on a board's headers, with their power. */
export class SensorBench {
	readonly #options: CircuitOptions;
	readonly #gpio: Gpio;
	#fitted: readonly FittedSensor[] | undefined;
	#chips: { readonly pin?: number; readonly chip: I2cChip | WireChip }[] = [];
	#unwire: (() => void)[] = [];
	readonly #pulledLow = new Set<number>();

	constructor(options: CircuitOptions, gpio: Gpio) {
		const { sensorPower } = options.accessories.pins;
		this.#options = options;
		this.#gpio = gpio;
		if (sensorPower !== undefined) gpio.watch(sensorPower, () => this.#powerUp(false));
		this.update();
	}

	/** Fits what the owner has set up meanwhile. */
	update(): readonly FittedSensor[] {
		const { parts, accessories, fittedSensors } = this.#options;
		const fitted = parts.fitted ?? fittedSensors();
		if (fitted === this.#fitted || JSON.stringify(fitted) === JSON.stringify(this.#fitted))
			return fitted;
		this.#fitted = fitted;
		for (const unwire of this.#unwire.splice(0)) unwire();
		for (const { kind, pin } of fitted) {
			const { trigger } = accessories.pins;
			if (pin === undefined) continue;
			if (kind in RESTING_LEVELS) this.#gpio.drive(pin, parts.levels[pin] ?? RESTING_LEVELS[kind]);
			if (kind === "hc-sr04" && trigger !== undefined) {
				const pins = { trigger, echo: pin };
				this.#unwire.push(wireHcSr04(this.#gpio, this.#options, pins, () => this.#isPowered));
			}
		}
		this.#powerUp(true);
		return fitted;
	}

	i2cChip(address: number): I2cChip | undefined {
		this.update();
		const chips = this.#isPowered ? this.#chips.map(({ chip }) => chip) : [];
		const chip = chips.find(
			(each): each is I2cChip => "address" in each && each.address === address,
		);
		return chip?.isBusy ? undefined : chip;
	}

	/** Undefined if no analogue sensor is on the pin. */
	millivoltsOn(pin: number): number | undefined {
		if (!this.update().some((each) => each.pin === pin && ANALOG_KINDS.includes(each.kind)))
			return undefined;
		return this.#isPowered ? this.#options.parts.sensorMillivolts : 0;
	}

	hasWire(pin: number): boolean {
		return this.#chips.some((each) => each.pin === pin);
	}

	/** The processor pulls a wire low, or lets it go. The time is in microseconds. */
	driveWire(pin: number, level: number, at: number): void {
		this.update();
		if (this.#pulledLow.has(pin) === (level === 0)) return;
		if (level === 0) this.#pulledLow.add(pin);
		else this.#pulledLow.delete(pin);
		for (const chip of this.#chipsOn(pin)) chip.onEdge(level, at);
	}

	wireLevel(pin: number, at: number): number {
		return Number(
			!this.#pulledLow.has(pin) && !this.#chipsOn(pin).some((chip) => chip.pullsLow(at)),
		);
	}

	get #isPowered(): boolean {
		const { parts, accessories } = this.#options;
		const { sensorPower } = accessories.pins;
		return parts.sensors && (sensorPower === undefined || this.#gpio.level(sensorPower) === 1);
	}

	#chipsOn(pin: number): WireChip[] {
		if (!this.#isPowered) return [];
		return this.#chips.flatMap((each) =>
			each.pin === pin && "onEdge" in each.chip ? [each.chip] : [],
		);
	}

	/** Each chip starts as after power-on. One that `wasOn` needs no time for that. */
	#powerUp(wasOn: boolean): void {
		const { parts, violation, scheduler } = this.#options;
		const now = (): number => scheduler.firmwareNow ?? scheduler.now;
		const fitted = this.#fitted?.length || parts.fitted ? (this.#fitted ?? []) : SPARE_CHIPS;
		this.#chips = fitted.flatMap(({ kind, pin, address = "" }) => {
			if (!Object.hasOwn(SENSOR_MODELS, kind)) return [];
			const chip = new SENSOR_MODELS[kind]({ parts, violation, address, now, wasOn });
			return [{ pin: "onEdge" in chip ? pin : undefined, chip }];
		});
	}
}
