import { SerialSource } from "../accessories/serial-source";
import type { Station } from "../air/air";
import { Circuit } from "../chips/circuit";
import { zeroCounters } from "../chips/circuit-options";
import type { Arrival } from "../chips/lora-signal";
import type { Picture } from "../chips/panel-model";
import { accessoriesFor, completeBoard, type Parts, sensorsFor } from "../chips/parts";
import { WIRINGS } from "../chips/wiring";
import type { World } from "../world";
import { Buses } from "./buses";
import { type ChipEvent, type GiveOrder, Link } from "./link";
import { Profile, type Symbols } from "./profile";
import { Rtc } from "./rtc";
import type { SdCard } from "./sd-card";
import { WiFiAir } from "./wifi/air";

export interface EmulatedOptions {
	readonly id: string;
	readonly model: string;
	/** The whole flash, which the firmware changes. */
	readonly flashFile: string;
	/** Settings that say what is wired to the headers. They are not put into flash. */
	readonly wiredFor?: Readonly<Record<string, unknown>>;
	readonly parts?: Partial<Parts>;
	/** Another project's firmware, which the chip models do not hold to the data sheets. */
	readonly isForeign?: boolean;
}

/** One spell with the power on. */
interface Run {
	readonly link: Link;
	readonly circuit: Circuit;
	readonly buses: Buses;
	readonly rtc: Rtc;
	readonly startedAt: number;
	readonly ended: Promise<void>;
}

/** The emulator looks for news from outside at least this often. */
const TICK_MS = 2;
/** The same while it sleeps, or keeps pace with nothing outside. */
const LAZY_TICK_MS = 25;
const MAX_CONSOLE_CHARACTERS = 50_000;
/** With this the chip's ROM begins the line that it prints at each start. */
const ROM_GREETING = "rst:0x";
const BURST_BYTES = 32;
/** 115,200 baud with some room, and 921,600. */
const CONSOLE_MS_PER_BYTE = 0.25;
const FLASHING_MS_PER_BYTE = 0.011;

/** A compiled image in the emulator, with the simulator's chips around it. It moves the world's time. */
export class EmulatedBoard implements Station {
	readonly id: string;
	readonly parts: Parts;
	readonly wifi: WiFiAir;
	readonly serialSource: SerialSource;
	/** What the chip models found against the firmware, and why the emulator stopped. */
	readonly problems: Error[] = [];
	/** Tells the serial source whether it is a meter or a GPS receiver. */
	role = "sensor";
	/** The end of what it printed on the serial console. */
	console = "";
	/** Gets the same as bytes. */
	onSerial: ((bytes: Uint8Array) => void) | undefined;
	starts = 0;
	/** In the slot. The image needs its sectors, so it does not use `parts.card`. */
	card: SdCard | undefined;
	/** At most this many times as fast as the wall clock, which real clients and servers go by. */
	maxSpeed = Number.POSITIVE_INFINITY;
	readonly #world: World;
	readonly #options: EmulatedOptions;
	#run: Run | undefined;
	#profile: Profile | undefined;
	#isForFlashing = false;
	#portFreeAt = 0;
	#lastPace = { wall: 0, time: 0 };

	constructor(world: World, options: EmulatedOptions) {
		const random = world.random.fork(options.id);
		this.id = options.id;
		this.parts = { ...completeBoard(), ...options.parts };
		this.#world = world;
		this.#options = options;
		this.wifi = new WiFiAir(world.time, this.#order);
		this.serialSource = new SerialSource(this, world.time, random, () => world.lan.unixTime);
		world.air.join(this);
	}

	/** Undefined while the power is off. */
	get circuit(): Circuit | undefined {
		return this.#run?.circuit;
	}

	get asleep(): boolean {
		return this.#run?.rtc.asleep ?? false;
	}

	/** Between the last two deep sleeps, without the light sleep. */
	get awakeMs(): number {
		return this.#run?.rtc.awakeMs ?? Number.NaN;
	}

	/** Between the last two deep sleeps. */
	get lightSleepMs(): number {
		return this.#run?.rtc.lightSleepMs ?? Number.NaN;
	}

	hear(arrival: Arrival): void {
		this.circuit?.radio.modem.hear(arrival);
	}

	picture(panel = 0): Picture | undefined {
		return this.circuit?.picture(panel);
	}

	pressButton(ms: number): void {
		this.circuit?.pressButton(ms);
	}

	/** A contact, a PIR or a counter's switch puts this level on its pin. */
	setInput(pin: number, level: number): void {
		this.parts.levels[pin] = level;
		this.circuit?.gpio.drive(pin, level);
	}

	/** At the speed of the console's port, or a little below. Gives the time at which the first byte arrives. */
	type(text: string | Uint8Array): number {
		const { time } = this.#world;
		const bytes = Buffer.from(text);
		const msPerByte = this.#isForFlashing ? FLASHING_MS_PER_BYTE : CONSOLE_MS_PER_BYTE;
		// The emulator may be a tick ahead, and all bursts that were due by then would come at once.
		this.#portFreeAt = Math.max(this.#portFreeAt, time.now + LAZY_TICK_MS);
		const startsAt = this.#portFreeAt;
		for (let at = 0; at < bytes.length; at += BURST_BYTES) {
			const burst = bytes.subarray(at, at + BURST_BYTES);
			time.at(this.#portFreeAt, () => this.#order("uartBytes", 0, 0, burst));
			this.#portFreeAt += burst.length * msPerByte;
		}
		return startsAt;
	}

	/** Until the next start, a transfer on SPI never ends. The firmware hangs at its next one. */
	jamSpi(): void {
		this.#order("jamSpi", 0, 1);
	}

	/** The profile grows until the next one is started, or `endProfile` is called. */
	startProfile(symbols: Symbols): Profile {
		this.#order("sample", 0, symbols.addressOf("pxCurrentTCBs"));
		this.#profile = new Profile();
		return this.#profile;
	}

	endProfile(): void {
		this.#order("sample", 0, 0);
		this.#profile = undefined;
	}

	/** "for flashing" holds GPIO0 low, so that the ROM waits for esptool. */
	powerOn(purpose?: "for flashing"): void {
		this.#isForFlashing = purpose !== undefined;
		let onEnded = (): void => {};
		const ended = new Promise<void>((resolve) => {
			onEnded = resolve;
		});
		const link: Link = new Link(this.#options.flashFile, this.#isForFlashing, {
			onEvent: (event) => (this.#run === run ? this.#take(run, event) : undefined),
			onWaiting: (resume) => this.#pace(() => resume(this.#nextTick(run))),
			onExit: (output) => {
				if (this.#run === run) this.problems.push(new Error(`the emulator stopped: ${output}`));
				onEnded();
			},
		});
		const circuit = this.#wire();
		const rtc = new Rtc(this.#world.time, circuit.gpio, link.order);
		const buses = new Buses(circuit, link.order, (pin) => rtc.ownsPin(pin));
		buses.card = () => this.card;
		this.card?.losePower();
		const run: Run = { link, circuit, rtc, buses, ended, startedAt: this.#world.time.now };
		this.#run = run;
	}

	/** The world's time stands still from then on. */
	async powerOff(): Promise<void> {
		const run = this.#run;
		this.#order("powerOff");
		this.#run = undefined;
		run?.circuit.radio.modem.stop();
		await run?.ended;
	}

	readonly #order: GiveOrder = (...order) => this.#run?.link.order(...order);

	#take({ buses, rtc, startedAt }: Run, event: ChipEvent): number | undefined {
		const { kind, unit, value, bytes } = event;
		try {
			this.#world.run(Math.max(0, startedAt + event.time - this.#world.time.now));
			if (kind === "sample" || kind === "turn") this.#profile?.take(event);
			else if (kind === "consoleByte") this.#print(value);
			else if (kind === "wifiFrame") this.wifi.takeFromBoard(unit, Buffer.from(bytes));
			else if (kind === "reset") this.wifi.onBoardReset();
			else if (kind === "rtcWrite" || kind === "padWrite") rtc.take(event);
			else return buses.take(event);
			if (kind === "padWrite") buses.updateInputs();
		} catch (error) {
			this.problems.push(error as Error);
		}
		return undefined;
	}

	#print(byte: number): void {
		const character = String.fromCharCode(byte);
		this.onSerial?.(Uint8Array.of(byte));
		this.console += character;
		if (character === "x" && this.console.endsWith(ROM_GREETING)) this.starts++;
		if (character === "\n") this.console = this.console.slice(-MAX_CONSOLE_CHARACTERS);
	}

	#nextTick({ startedAt, rtc }: Run): number {
		const { now, nextEventAt } = this.#world.time;
		const isLazy = rtc.asleep || this.maxSpeed === Number.POSITIVE_INFINITY;
		return Math.min(nextEventAt, now + (isLazy ? LAZY_TICK_MS : TICK_MS)) - startedAt;
	}

	/** Time that the emulator has lost is not made up afterwards. */
	#pace(resume: () => void): void {
		const [wall, time] = [performance.now(), this.#world.time.now];
		const due = this.#lastPace.wall + (time - this.#lastPace.time) / this.maxSpeed;
		if (due < wall - 10 * TICK_MS) this.#lastPace = { wall, time };
		if (due > wall + TICK_MS) setTimeout(resume, due - wall);
		else resume();
	}

	#wire(): Circuit {
		const { time, air, random } = this.#world;
		const noise = random.fork(`${this.id} noise`);
		const circuit: Circuit = new Circuit({
			wiring: WIRINGS[this.#options.model],
			scheduler: time,
			parts: this.parts,
			accessories: accessoriesFor(this.#options.wiredFor ?? {}),
			fittedSensors: () => sensorsFor(this.#options.wiredFor ?? {}),
			counters: zeroCounters(),
			post: (callback) => callback(),
			noise: () => noise.fraction(),
			radiate: (signal) => {
				if (this.circuit === circuit) air.transmit(this.id, signal);
			},
			violation: (message) => {
				if (this.#options.isForeign) return undefined as never;
				throw new Error(`${this.id}: ${message}`);
			},
		});
		return circuit;
	}
}
