import type { Air, Station } from "./air/air";
import { type BusCounters, Circuit, completeBoard, zeroCounters } from "./chips/circuit";
import type { Arrival, Framing, Tuning } from "./chips/lora-signal";
import type { Scheduler } from "./chips/scheduler";
import type { Picture } from "./chips/ssd1306";
import { WIRINGS } from "./chips/wiring";
import { createEnvironment, type Machine } from "./host/environment";
import { EventLoop } from "./host/event-loop";
import { Flash } from "./host/flash";
import { MAIN, runProgram } from "./host/program";
import { TcpStack } from "./host/tcp";
import { type Router, WiFiRadio } from "./host/wifi";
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
	picture(): Picture;
	pressButton(ms: number): void;
	powerCut(): void;
}

export interface BoardOptions {
	readonly id: string;
	readonly model?: string;
	/** Put into flash unless it holds settings already. By path, as they are stored. */
	readonly settings?: Readonly<Record<string, unknown>>;
	readonly flashFile?: string;
	/** Source to run in place of the firmware, to test its modules on their own. */
	readonly program?: string;
	readonly firstTick?: number;
}

export interface Surroundings {
	readonly time: Scheduler;
	readonly air: Air;
	readonly routers: readonly Router[];
	readonly random: Random;
	readonly address: string;
	/** An uncaught exception, or something that the hardware does not allow. */
	onProblem(error: Error): void;
}

const MAX_TRACES = 200;
const REBOOT_AFTER_CRASH_MS = 1000;

/** One simulated board. A power cut throws away the firmware's instance and keeps the flash. */
export class Board implements BenchBoard, Station {
	readonly id: string;
	readonly model: string;
	readonly flash: Flash;
	readonly parts = completeBoard();
	/** What the firmware sent to the debugger. */
	readonly traces: string[] = [];
	/** The exports of `options.program`. */
	exports: unknown;
	machine!: Machine;
	readonly #options: BoardOptions;
	readonly #surroundings: Surroundings;
	readonly #busCounters = zeroCounters();

	constructor(options: BoardOptions, surroundings: Surroundings) {
		this.id = options.id;
		this.model = options.model ?? "heltec-v2";
		if (!Object.hasOwn(WIRINGS, this.model)) {
			throw new Error(
				`there is no board "${this.model}": choose from ${Object.keys(WIRINGS).join(", ")}`,
			);
		}
		this.flash = new Flash(options.flashFile);
		this.#options = options;
		this.#surroundings = surroundings;
		if (options.settings && !this.flash.get("signalbox/settings")) {
			const record = JSON.stringify({ version: 1, data: options.settings });
			this.flash.set("signalbox/settings", Buffer.from(record));
		}
		surroundings.air.join(this);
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

	hear(arrival: Arrival): void {
		if (this.machine.loop.alive) this.machine.circuit.radio.modem.hear(arrival);
	}

	picture(): Picture {
		return this.machine.circuit.picture();
	}

	pressButton(ms: number): void {
		this.machine.circuit.pressButton(ms);
	}

	/** The board starts again after `ms`. It is safe to call this from within the firmware. */
	powerCut(ms = 0): void {
		const { loop, circuit, tcp } = this.machine;
		if (!loop.alive) return;
		loop.kill();
		circuit.radio.modem.stop();
		circuit.replacePanel();
		tcp.dropAll();
		const { time } = this.#surroundings;
		time.at(time.now + ms, () => this.#boot());
	}

	#boot(): void {
		const { time, air, routers, random, address, onProblem } = this.#surroundings;
		const loop = new EventLoop(time, (error) => {
			this.powerCut(REBOOT_AFTER_CRASH_MS);
			onProblem(error as Error);
		});
		const circuit = new Circuit({
			wiring: WIRINGS[this.model],
			scheduler: loop,
			parts: this.parts,
			counters: this.#busCounters,
			post: (callback) => loop.post(callback),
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
		const wifi = new WiFiRadio(loop, routers, address);
		this.machine = {
			loop,
			circuit,
			wifi,
			tcp: new TcpStack(loop, () => wifi.started),
			flash: this.flash,
			random,
			firstTick: this.#options.firstTick ?? 0,
			trace: (text) => {
				if (this.traces.push(text.trimEnd()) > MAX_TRACES) this.traces.shift();
			},
		};
		loop.post(() => {
			const source = this.#options.program ?? MAIN;
			this.exports = runProgram(source, this.model, createEnvironment(this.machine));
		});
	}

	#stored(key: string): Record<string, string | undefined> {
		try {
			return JSON.parse(String(this.flash.get(`signalbox/${key}`))).data ?? {};
		} catch {
			return {};
		}
	}
}
