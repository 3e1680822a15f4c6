import { SerialSource } from "./accessories/serial-source";
import type { Air, Station } from "./air/air";
import { Circuit } from "./chips/circuit";
import { type BusCounters, zeroCounters } from "./chips/circuit-options";
import type { Arrival, Framing, Tuning } from "./chips/lora-signal";
import type { Picture } from "./chips/panel-model";
import {
	accessoriesFor,
	completeBoard,
	type FittedSensor,
	type Parts,
	sensorsFor,
} from "./chips/parts";
import type { Cancel, Scheduler } from "./chips/scheduler";
import { firmwareSlots, WIRINGS } from "./chips/wiring";
import { BOOT_MS, EnergyMeter } from "./energy";
import { createEnvironment, type Machine } from "./host/environment";
import { EventLoop } from "./host/event-loop";
import { FirmwareSlots } from "./host/firmware-slots";
import { Flash } from "./host/flash";
import { LightSleep } from "./host/light-sleep";
import type { Processor, ResetReason } from "./host/processor";
import { type Environment, MAIN, runProgram } from "./host/program";
import { PropertyNames } from "./host/property-names";
import { TcpStack } from "./host/tcp";
import { UdpStack } from "./host/udp";
import { Waking } from "./host/waking";
import { type Router, WiFiRadio } from "./host/wifi";
import type { Lan } from "./lan/lan";
import type { Random } from "./random";

/** A board as the workbench sees it, whether it runs here or in the SDK's simulator. */
export interface BenchBoard {
	readonly id: string;
	readonly model: string;
	readonly role: string;
	readonly password: string | undefined;
	readonly counters: BusCounters & { flashWrites: number };
	/** What its radio is set to send with. */
	readonly radioFormat: Tuning & Framing;
	picture(panel?: number): Picture;
	pressButton(ms: number): void;
	powerCut(): void;
}

export interface BoardOptions {
	readonly id: string;
	readonly model?: string;
	/** Put into flash unless it holds settings already. By path, as they are stored. */
	readonly settings?: Readonly<Record<string, unknown>>;
	readonly parts?: Partial<Parts>;
	readonly flashFile?: string;
	/** Source to run in place of the firmware, to test its modules on their own. */
	readonly program?: string;
	/** Runs the firmware on another engine than Node's. */
	engine?(environment: Environment, machine: Machine): void;
	/** Gives the tick counter at each start. */
	firstTick?(): number;
	/** Parts per million by which its crystal runs fast. */
	readonly clockPpm?: number;
}

export interface Surroundings {
	readonly time: Scheduler;
	readonly air: Air;
	readonly routers: readonly Router[];
	readonly lan: Lan;
	readonly random: Random;
	readonly address: string;
	/** An uncaught exception, or something that the hardware does not allow. */
	onProblem(error: Error): void;
}

const MAX_TRACES = 200;
const MAX_CONSOLE_CHARACTERS = 20_000;
const REBOOT_AFTER_CRASH_MS = 1000;

/** One simulated board. A power cut throws away the firmware's instance and keeps the flash. */
export class Board implements BenchBoard, Station, Processor {
	readonly id: string;
	readonly model: string;
	readonly flash: Flash;
	readonly parts: Parts;
	readonly slots: FirmwareSlots;
	readonly energy = new EnergyMeter();
	readonly serialSource: SerialSource;
	readonly heldPins = new Map<number, number | undefined>();
	readonly waking = new Waking();
	asleep = false;
	/** What the firmware sent to the debugger. */
	readonly traces: string[] = [];
	/** The end of what it printed on the serial console. */
	console = "";
	/** Gets the same as bytes. */
	onSerial: ((bytes: Uint8Array) => void) | undefined;
	retained: Buffer = Buffer.alloc(0);
	wokeByTimer = false;
	resetReason: ResetReason = "power";
	abortNote: string | undefined;
	starts = 0;
	/** The exports of `options.program`. */
	exports: unknown;
	machine!: Machine;
	readonly #options: BoardOptions;
	readonly #surroundings: Surroundings;
	readonly #busCounters = zeroCounters();
	readonly #records = new WeakMap<Buffer, Record<string, string | undefined>>();
	#cancelBoot: Cancel | undefined;
	#buttonDownUntil = 0;

	constructor(options: BoardOptions, surroundings: Surroundings) {
		const { time, air, lan, random } = surroundings;
		this.id = options.id;
		this.model = options.model ?? "heltec-v2";
		if (!Object.hasOwn(WIRINGS, this.model)) {
			throw new Error(
				`there is no board "${this.model}": choose from ${Object.keys(WIRINGS).join(", ")}`,
			);
		}
		this.flash = new Flash(options.flashFile);
		this.slots = new FirmwareSlots(firmwareSlots(WIRINGS[this.model]));
		this.parts = { ...completeBoard(), ...options.parts };
		this.#options = options;
		this.#surroundings = surroundings;
		this.serialSource = new SerialSource(this, time, random.fork("serial"), () => lan.unixTime);
		if (options.settings && !this.flash.get("signalbox/settings")) {
			const record = JSON.stringify({ version: 1, data: options.settings });
			this.flash.set("signalbox/settings", Buffer.from(record));
		}
		air.join(this);
		this.#boot();
	}

	get role(): string {
		return this.#stored("settings").role ?? "sensor";
	}

	get password(): string | undefined {
		return this.#stored("identity").password;
	}

	get counters(): BenchBoard["counters"] {
		return { ...this.#busCounters, flashWrites: this.flash.writes };
	}

	get radioFormat(): Tuning & Framing {
		return this.machine.circuit.radio.format;
	}

	/** Undefined while the board is off or asleep. */
	get circuit(): Circuit | undefined {
		return this.machine.loop.alive ? this.machine.circuit : undefined;
	}

	get sensors(): readonly FittedSensor[] {
		return this.parts.fitted ?? sensorsFor(this.#stored("settings"));
	}

	/** The level on the pin of `pins.output`. Undefined while nothing drives it. */
	get output(): number | undefined {
		const pin = Number(this.#stored("settings")["pins.output"]);
		return this.heldPins.has(pin) ? this.heldPins.get(pin) : this.circuit?.gpio.level(pin);
	}

	get rtcMillis(): number {
		return Math.floor(this.#surroundings.time.now);
	}

	hear(arrival: Arrival): void {
		this.circuit?.radio.modem.hear(arrival);
	}

	picture(panel = 0): Picture {
		return this.machine.circuit.picture(panel);
	}

	pressButton(ms: number): void {
		this.#buttonDownUntil = this.#surroundings.time.now + ms;
		if (this.asleep) this.#wakeIfDue(0);
		else if (!this.machine.lightSleep.wakeBy(WIRINGS[this.model].button))
			this.machine.circuit.pressButton(ms);
	}

	/** A contact, a PIR or a counter's switch puts this level on its pin. */
	setInput(pin: number, level: number): void {
		this.parts.levels[pin] = level;
		// A start takes its time, so a short pulse is over before the firmware can look.
		if (this.asleep) this.#wakeIfDue(BOOT_MS);
		else this.circuit?.gpio.drive(pin, level);
	}

	/** Bytes arrive on the meter's or the GPS receiver's pin, whose model stops for good. */
	feedSerial(bytes: Uint8Array): void {
		this.serialSource.stopped = true;
		this.circuit?.uarts.feed(this.circuit.uarts.accessoryPin, bytes);
	}

	type(text: string | Uint8Array): void {
		this.circuit?.uarts.feed(WIRINGS[this.model].s3 ? 44 : 3, Buffer.from(text));
	}

	/** The board starts again after `ms`. It is safe to call this from within the firmware. */
	powerCut(ms = 0): void {
		this.#stop();
		this.machine.circuit.panels.losePower();
		this.retained = Buffer.alloc(0);
		this.heldPins.clear();
		this.waking.rtcPins.clear();
		this.abortNote = undefined;
		this.resetReason = "power";
		this.#bootIn(ms);
	}

	/** As a panic or the watchdog would. */
	crash(reason: ResetReason = "panic"): void {
		this.#stop();
		this.resetReason = reason;
		this.#bootIn(REBOOT_AFTER_CRASH_MS);
	}

	halt(sleepMs?: number, wakePin?: number): void {
		if (!this.circuit) return;
		if (sleepMs !== undefined) this.energy.sleep(this.#surroundings.time.now);
		this.#stop(sleepMs !== undefined);
		this.#bootIn(sleepMs ?? 0, sleepMs !== undefined);
		this.resetReason = sleepMs === undefined ? "software" : "sleep";
		if (sleepMs === undefined) return;
		this.asleep = true;
		this.waking.sleep(wakePin ?? -1);
		this.#wakeIfDue(BOOT_MS);
	}

	#wakeIfDue(delay: number): void {
		const { waking, parts, machine } = this;
		const causes = waking.causes((pin) => {
			if (pin === WIRINGS[this.model].button)
				return Number(this.#buttonDownUntil <= this.#surroundings.time.now);
			const isSwitch = this.sensors.some((each) => each.pin === pin && each.kind !== "pir");
			if (isSwitch && !waking.pulledUp.has(pin)) return 0;
			return parts.levels[pin] ?? machine.circuit.gpio.level(pin);
		});
		if (causes.length > 0) this.#bootIn(delay, false, causes);
	}

	#stop(sleeps = false): void {
		const { loop, circuit, tcp } = this.machine;
		if (!sleeps) this.energy.stop(this.#surroundings.time.now);
		loop.kill();
		circuit.radio.modem.stop();
		tcp.dropAll();
	}

	#bootIn(ms: number, byTimer = false, byPins: readonly number[] = []): void {
		const { time } = this.#surroundings;
		this.#cancelBoot?.();
		this.asleep = false;
		this.#cancelBoot = time.at(time.now + ms, () => {
			this.asleep = false;
			this.wokeByTimer = byTimer;
			this.waking.wake(byPins);
			this.#boot();
		});
	}

	#boot(): void {
		const { time, routers, lan, random, address, onProblem } = this.#surroundings;
		const { program = MAIN, engine, firstTick, clockPpm = 0 } = this.#options;
		const loop = new EventLoop(time, (error) => {
			if (this.abortNote !== undefined)
				this.abortNote = `unhandled exception: ${(error as Error).message}`;
			this.crash("software");
			onProblem(error as Error);
		});
		const wifi = new WiFiRadio(loop, routers, address);
		const reachableLan = (): Lan | undefined => (wifi.joined ? lan : undefined);
		const lightSleep = new LightSleep(loop, () => wifi.started);
		const machine: Machine = {
			loop,
			lightSleep,
			circuit: this.#wire(loop, lightSleep),
			wifi,
			tcp: new TcpStack(loop, () => wifi.started, reachableLan),
			udp: new UdpStack(loop, () => wifi.hasAddress, reachableLan),
			names: new PropertyNames(),
			flash: this.flash,
			processor: this,
			random,
			firstTick: firstTick?.() ?? 0,
			clockRate: 1 + clockPpm / 1e6,
			trace: (text) => {
				if (this.traces.push(text.trimEnd()) > MAX_TRACES) this.traces.shift();
			},
		};
		this.machine = machine;
		this.starts++;
		this.slots.boot();
		this.energy.start(machine, time.now);
		loop.post(() => {
			if (engine) engine(createEnvironment(machine), machine);
			else this.exports = runProgram(program, this.model, createEnvironment(machine));
		});
	}

	#wire(loop: EventLoop, lightSleep: LightSleep): Circuit {
		const { air, random, onProblem } = this.#surroundings;
		const circuit = new Circuit({
			wiring: WIRINGS[this.model],
			scheduler: loop,
			parts: this.parts,
			accessories: accessoriesFor(this.#stored("settings")),
			fittedSensors: () => this.sensors,
			counters: this.#busCounters,
			post: (callback) => {
				if (!lightSleep.isAsleep) loop.message(callback);
			},
			readsLow: (pin) => this.waking.rtcPins.has(pin),
			noise: () => random.fraction(),
			radiate: (signal) => {
				if (loop.alive) air.transmit(this.id, signal);
			},
			// Reported here too, since the firmware may catch it.
			violation: (message) => {
				const error = new Error(`${this.id}: ${message}`);
				if (loop.alive) onProblem(error);
				throw error;
			},
		});
		// A press that has woken the board lasts into its start.
		if (this.#buttonDownUntil > loop.now) circuit.pressButton(this.#buttonDownUntil - loop.now);
		const decoder = new TextDecoder();
		circuit.uarts.onConsole = (bytes) => {
			this.onSerial?.(bytes);
			const text = this.console + decoder.decode(bytes, { stream: true });
			this.console = text.slice(-MAX_CONSOLE_CHARACTERS);
		};
		return circuit;
	}

	#stored(key: string): Record<string, string | undefined> {
		const bytes = this.flash.get(`signalbox/${key}`);
		if (!bytes) return {};
		try {
			if (!this.#records.has(bytes)) this.#records.set(bytes, JSON.parse(String(bytes)).data);
		} catch {
			// The firmware uses the defaults too.
		}
		return this.#records.get(bytes) ?? {};
	}
}
