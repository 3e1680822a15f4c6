import type { Gpio } from "../chips/gpio";
import type { Cancel, Scheduler } from "../chips/scheduler";
import type { ChipEvent, GiveOrder } from "./link";

// Registers by their offset, and their bits (ESP32 reference manual, 31.4 and 4.13).
const SLEEP_TIMER_LOW = 0x04;
const SLEEP_TIMER_HIGH = 0x08;
const STATE = 0x18;
const WAKE_STATE = 0x38;
const WAKE_LEVEL = 0x60;
const WAKE_PAD = 0xbc;
const SLEEP_ENABLE = 31;
const WAKE_ENABLES = 11;
const WAKE_PAD_SELECT = 27;
const PIN_WAKE_LEVEL = 30;
const BY_PIN = 1;
const BY_TIMER = 8;

const COUNTS_PER_MS = 150;
/** The pins of the boards' buttons: each one's RTC number, and the bit that gives it to the RTC. */
const PADS = [
	{ pin: 0, number: 11, register: 0x98, bit: 19 },
	{ pin: 38, number: 2, register: 0x7c, bit: 25 },
];

/** The chip's deep sleep: when it begins, what ends it, and what it leaves behind. */
export class Rtc {
	asleep = false;
	readonly #time: Scheduler;
	readonly #gpio: Gpio;
	readonly #order: GiveOrder;
	readonly #control = new Map<number, number>();
	readonly #pads = new Map<number, number>();
	#cancels: Cancel[] = [];

	constructor(time: Scheduler, gpio: Gpio, order: GiveOrder) {
		this.#time = time;
		this.#gpio = gpio;
		this.#order = order;
	}

	/** A pad stays the RTC's after a wake, and until it is given back it reads as 0. */
	ownsPin(pin: number): boolean {
		const pad = PADS.find((candidate) => candidate.pin === pin);
		return pad !== undefined && (((this.#pads.get(pad.register) ?? 0) >>> pad.bit) & 1) === 1;
	}

	take({ kind, unit, value, bytes }: ChipEvent): void {
		const offset = 4 * unit;
		(kind === "padWrite" ? this.#pads : this.#control).set(offset, value);
		if (kind === "rtcWrite" && offset === STATE && value >>> SLEEP_ENABLE)
			this.#sleep(bytes.readUIntLE(0, 6));
	}

	#sleep(counter: number): void {
		const read = (offset: number): number => this.#control.get(offset) ?? 0;
		const enabled = read(WAKE_STATE) >> WAKE_ENABLES;
		this.asleep = true;
		this.#order("sleep");
		if (enabled & BY_TIMER) {
			const end = (read(SLEEP_TIMER_HIGH) & 0xffff) * 2 ** 32 + read(SLEEP_TIMER_LOW);
			const wakeAt = this.#time.now + (end - counter) / COUNTS_PER_MS;
			this.#cancels.push(this.#time.at(wakeAt, () => this.#wake(BY_TIMER)));
		}
		const selected = (this.#pads.get(WAKE_PAD) ?? 0) >>> WAKE_PAD_SELECT;
		const pad = PADS.find(({ number }) => number === selected);
		if (!(enabled & BY_PIN) || !pad) return;
		const wakeLevel = (read(WAKE_LEVEL) >>> PIN_WAKE_LEVEL) & 1;
		const onLevel = (level: number): void => {
			if (level === wakeLevel) this.#wake(BY_PIN);
		};
		this.#cancels.push(this.#gpio.watch(pad.pin, onLevel));
	}

	#wake(cause: number): void {
		for (const cancel of this.#cancels) cancel();
		this.#cancels = [];
		this.asleep = false;
		this.#order("wake", 0, cause);
	}
}
