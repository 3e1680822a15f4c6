import type { Gpio } from "../chips/gpio";
import type { Cancel, Scheduler } from "../chips/scheduler";
import type { ChipEvent, GiveOrder } from "./link";

// Registers by their offset, and their bits (ESP32 reference manual, 31.4 and 4.13).
const SLEEP_TIMER_LOW = 0x04;
const SLEEP_TIMER_HIGH = 0x08;
const STATE = 0x18;
const WAKE_STATE = 0x38;
const WAKE_LEVEL = 0x60;
const POWER = 0x84;
const WAKE_PAD = 0xbc;
const WAKE_GROUP = 0xcc;
const SLEEP_ENABLE = 31;
const DIGITAL_POWER_DOWN = 31;
const WAKE_ENABLES = 11;
const WAKE_PAD_SELECT = 27;
const PIN_WAKE_LEVEL = 30;
const GROUP_WAKE_LEVEL = 31;
const BY_PIN = 1;
const BY_GROUP = 2;
/** The order to wake has the cause, and from this bit on, the pins of the group that are it. */
const GROUP_STATUS = 11;
const BY_TIMER = 8;

const COUNTS_PER_MS = 150;
/** The RTC's pins by their numbers: each one's GPIO, and the bit that gives it to the RTC. */
// biome-ignore format: a table
const PADS = [
	[36, 0x7c, 27], [37, 0x7c, 26], [38, 0x7c, 25], [39, 0x7c, 24], [34, 0x80, 29], [35, 0x80, 28],
	[25, 0x84, 17], [26, 0x88, 17], [33, 0x8c, 18], [32, 0x8c, 17], [4, 0x94, 19], [0, 0x98, 19],
	[2, 0x9c, 19], [15, 0xa0, 19], [13, 0xa4, 19], [12, 0xa8, 19], [14, 0xac, 19], [27, 0xb0, 19],
].map(([pin, register, bit], number) => ({ pin, number, register, bit }));

/** The chip's sleeps: when they begin, what ends them, and what they leave behind. */
export class Rtc {
	/** In deep sleep. */
	asleep = false;
	/** Both are from the last deep sleep until the one after it. */
	awakeMs = Number.NaN;
	lightSleepMs = 0;
	readonly #time: Scheduler;
	readonly #gpio: Gpio;
	readonly #order: GiveOrder;
	readonly #control = new Map<number, number>();
	readonly #pads = new Map<number, number>();
	#cancels: Cancel[] = [];
	#wokeAt = Number.NaN;
	#sleptAt = 0;
	#sleptLightlyMs = 0;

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
		this.asleep = read(POWER) >>> DIGITAL_POWER_DOWN === 1;
		this.#sleptAt = this.#time.now;
		this.#order(this.asleep ? "sleep" : "pause");
		if (this.asleep) {
			this.lightSleepMs = this.#sleptLightlyMs;
			this.awakeMs = this.#time.now - this.#wokeAt - this.lightSleepMs;
		}
		if (enabled & BY_TIMER) {
			const end = (read(SLEEP_TIMER_HIGH) & 0xffff) * 2 ** 32 + read(SLEEP_TIMER_LOW);
			const wakeAt = this.#time.now + (end - counter) / COUNTS_PER_MS;
			this.#cancels.push(this.#time.at(wakeAt, () => this.#wake(BY_TIMER)));
		}
		const single = PADS[(this.#pads.get(WAKE_PAD) ?? 0) >>> WAKE_PAD_SELECT];
		const group = PADS.filter(({ number }) => (read(WAKE_GROUP) >> number) & 1);
		const isAt = (pin: number, bit: number): boolean =>
			this.#gpio.level(pin) === ((read(WAKE_LEVEL) >>> bit) & 1);
		const look = (): void => {
			const reached = group.filter(({ pin }) => isAt(pin, GROUP_WAKE_LEVEL));
			// The group waits for any pin to be high, or for all to be low.
			const needed = read(WAKE_LEVEL) >>> GROUP_WAKE_LEVEL ? 1 : group.length;
			const status = reached.reduce((bits, { number }) => bits | (1 << number), 0);
			if (enabled & BY_GROUP && reached.length >= needed)
				this.#wake(BY_GROUP | (status << GROUP_STATUS));
			else if (enabled & BY_PIN && isAt(single.pin, PIN_WAKE_LEVEL)) this.#wake(BY_PIN);
		};
		for (const { pin } of [single, ...group]) this.#cancels.push(this.#gpio.watch(pin, look));
		this.#cancels.push(this.#time.at(this.#time.now + 1, look));
	}

	#wake(cause: number): void {
		for (const cancel of this.#cancels) cancel();
		this.#cancels = [];
		if (!this.asleep) {
			this.#sleptLightlyMs += this.#time.now - this.#sleptAt;
			this.#order("resume", 0, cause);
			return;
		}
		this.asleep = false;
		this.#sleptLightlyMs = 0;
		this.#wokeAt = this.#time.now;
		this.#order("wake", 0, cause);
	}
}
