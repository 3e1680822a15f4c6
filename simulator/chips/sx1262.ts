// The SX1262, from its data sheet (revision 2.1). It shares nothing with the driver.

import { type Demodulated, LoRaModem } from "./lora-modem";
import { type Framing, symbolMs, type Tuning } from "./lora-signal";
import type { RadioConnections, RadioModel } from "./radio-model";
import { bigEndian, Sx1262Setup } from "./sx1262-setup";
import type { RadioWires } from "./wiring";

type Wires = Extract<RadioWires, { chip: "sx1262" }>;
type Mode = "sleep" | "standby" | "tx" | "rx" | "dozing";

const TX_DONE = 1 << 0;
const RX_DONE = 1 << 1;
const PREAMBLE_DETECTED = 1 << 2;
const CRC_ERR = 1 << 6;
const CAD_DONE = 1 << 7;
const CAD_DETECTED = 1 << 8;
const TIMEOUT = 1 << 9;
const XOSC_START_ERR = 1 << 5;

/** Table 13-76. */
const STATUS: Record<Mode, number> = { sleep: 0, dozing: 0, standby: 0x22, rx: 0x52, tx: 0x62 };
const TCXO_VOLTS = [1.6, 1.7, 1.8, 2.2, 2.4, 2.7, 3.0, 3.3];
/** Table 8-2, and how long one look at BUSY takes from JavaScript. */
const BUSY_MS = {
	boot: 3.5,
	warmStart: 0.34,
	calibration: 3.5,
	image: 1,
	command: 0.02,
	look: 0.02,
};
const STEP_MS = 1 / 64;

export class Sx1262 implements RadioModel {
	readonly modem: LoRaModem;
	setup = new Sx1262Setup();
	/** The latest commands since a reset, as hex. */
	readonly commands: string[] = [];
	readonly #connections: RadioConnections;
	readonly #wires: Wires;
	readonly #levelOf: (pin: number) => number | undefined;
	readonly #buffer = new Uint8Array(256);
	#mode: Mode = "standby";
	#busyUntil = 0;
	#stopped = false;
	/** Undefined during a transaction that only wakes the chip. */
	#input: number[] | undefined;
	#state = freshState();

	constructor(
		connections: RadioConnections,
		wires: Wires,
		levelOf: (pin: number) => number | undefined,
	) {
		this.#connections = connections;
		this.#wires = wires;
		this.#levelOf = levelOf;
		this.modem = new LoRaModem(connections.scheduler, connections.radiate);
		this.brownOut();
	}

	get format(): Tuning & Framing {
		return this.setup.format;
	}

	get asleep(): boolean {
		return this.#mode === "sleep";
	}

	brownOut(): void {
		this.#enter("standby");
		this.setup = new Sx1262Setup();
		this.commands.length = 0;
		this.#state = { ...freshState(), errors: this.#wires.tcxo ? XOSC_START_ERR : 0 };
		this.#busyFor(BUSY_MS.boot);
		this.#raise(0);
	}

	hang(): void {
		this.modem.stop();
		this.#stopped = true;
	}

	setReset(level: number): void {
		this.brownOut();
		this.#stopped = level === 0;
	}

	/** Time stands still while the firmware runs, so each look uses up some of the wait. */
	readBusy(): number {
		if (this.#stopped || this.asleep || this.#mode === "dozing") return 1;
		if (this.#busyUntil <= this.#connections.scheduler.now) return 0;
		this.#busyUntil -= BUSY_MS.look;
		return 1;
	}

	select(active: boolean): void {
		const input = this.#input;
		this.#input = undefined;
		if (this.#stopped) return;
		if (!active) {
			if (input?.length) this.#execute(input);
		} else if (this.asleep || this.#mode === "dozing") {
			this.#enter("standby");
			this.#busyFor(BUSY_MS.warmStart);
		} else {
			this.#input = [];
		}
	}

	exchange(byte: number): number {
		const input = this.#input;
		if (!input) return 0;
		// GetStatus is harmless, and is how a driver wakes a chip that may be asleep.
		if (input.length === 0 && byte !== 0xc0 && this.#busyUntil > this.#connections.scheduler.now) {
			this.#refuse("a command while BUSY is high");
		}
		input.push(byte);
		return this.#answer(input) ?? STATUS[this.#mode];
	}

	/** The byte that goes out with the last of `input`. */
	#answer(input: number[]): number | undefined {
		const [opcode] = input;
		const index = input.length - 1;
		const state = this.#state;
		if (opcode === 0x1e && index >= 3) return this.#buffer[(input[1] + index - 3) & 0xff];
		if (opcode === 0x1d && index >= 4) {
			const address = (input[1] << 8) + input[2] + index - 4;
			const isRandom = address >= 0x0819 && address <= 0x081c && this.#mode === "rx";
			return isRandom ? Math.floor(this.#connections.noise() * 256) : this.setup.register(address);
		}
		const irq = state.irq | (this.modem.locked ? PREAMBLE_DETECTED & state.irqMask : 0);
		if (opcode === 0x11) return [Number(this.setup.lora)][index - 2];
		if (opcode === 0x12) return [irq >> 8, irq & 0xff][index - 2];
		if (opcode === 0x13) return [state.length, state.rxBase][index - 2];
		if (opcode === 0x14) return state.packetStatus[index - 2];
		if (opcode === 0x15) return [Math.min(255, -2 * Math.round(this.modem.rssi))][index - 2];
		if (opcode === 0x17) return [0, state.errors][index - 2];
		return undefined;
	}

	#execute([opcode, ...values]: number[]): void {
		if ([0x11, 0x12, 0x13, 0x14, 0x15, 0x17, 0x1d, 0x1e, 0xc0].includes(opcode)) return;
		const digits = [opcode, ...values].map((byte) => byte.toString(16).padStart(2, "0"));
		if (this.commands.length < 200) this.commands.push(digits.join(""));
		this.#busyFor(BUSY_MS.command);
		const state = this.#state;
		if (opcode === 0x80) this.#enter("standby");
		else if (opcode === 0x02) {
			state.irq &= ~bigEndian(values);
			this.#raise(0);
		} else if (this.#mode !== "standby") {
			this.#refuse(`command 0x${opcode.toString(16)} outside standby`);
		} else if (!this.#configure(opcode, values) && !this.#power(opcode, values)) {
			this.#operate(opcode, values);
		}
	}

	#configure(opcode: number, values: number[]): boolean {
		const { setup } = this;
		const state = this.#state;
		if (opcode === 0x0d) {
			const address = bigEndian(values.slice(0, 2));
			for (const [index, value] of values.slice(2).entries())
				setup.registers.set(address + index, value);
			if (address === 0x0902) state.timerRunsOn = false;
		} else if (opcode === 0x0e) this.#buffer.set(values.slice(1), values[0]);
		else if (opcode === 0x08)
			[state.irqMask, state.dio1Mask] = [0, 2].map((at) => bigEndian(values.slice(at, at + 2)));
		else if (opcode === 0x86) setup.frequency = Math.round((bigEndian(values) * 32e6) / 2 ** 25);
		else if (opcode === 0x88) setup.cad = values;
		else if (opcode === 0x8a)
			Object.assign(setup, { lora: values[0] === 1, modulation: [], packet: [] });
		else if (opcode === 0x8b) setup.modulation = values;
		else if (opcode === 0x8c) setup.packet = values;
		else if (opcode === 0x8e) setup.power = (values[0] << 24) >> 24;
		else if (opcode === 0x8f) [state.txBase, state.rxBase] = values;
		else if (opcode === 0x95) {
			setup.amplifier = values;
			setup.registers.set(0x08e7, 0x38);
		} else if (opcode === 0x9d) state.dio2Switches = values[0] === 1;
		else if (opcode === 0x9f) state.preambleStopsTimer = values[0] === 1;
		else return false;
		return true;
	}

	#power(opcode: number, values: number[]): boolean {
		const state = this.#state;
		if (opcode === 0x07) state.errors = 0;
		else if (opcode === 0x96) {
			if (values[0] === 1 && this.#wires.lacksInductor) this.#refuse("DC-DC without its inductor");
		} else if (opcode === 0x97) {
			state.tcxoVolts = TCXO_VOLTS[values[0]];
			state.tcxoMs = bigEndian(values.slice(1)) * STEP_MS;
		} else if (opcode === 0x89) {
			state.calibrated = state.tcxoVolts === this.#wires.tcxo;
			if (!state.calibrated) state.errors |= XOSC_START_ERR;
			this.#busyFor(state.tcxoMs + BUSY_MS.calibration);
		} else if (opcode === 0x98) {
			this.setup.imageBand = values;
			this.#busyFor(state.tcxoMs + BUSY_MS.image);
		} else if (opcode === 0x84) {
			if (!(values[0] & 4)) this.brownOut();
			this.#enter("sleep");
		} else return false;
		return true;
	}

	#operate(opcode: number, values: number[]): void {
		if (![0x82, 0x83, 0x94, 0xc5, 0xd1].includes(opcode)) {
			this.#refuse(`command 0x${opcode.toString(16)} is unknown or not modelled`);
		}
		const { setup, modem, format } = this;
		const state = this.#state;
		const sending = opcode === 0x83 || opcode === 0xd1;
		const flaw =
			this.#frontEndFlaw(sending) ??
			(opcode === 0xd1 ? undefined : setup.packetFlaw(sending)) ??
			(sending ? setup.amplifierFlaw() : undefined);
		if (flaw) this.#refuse(flaw);

		const power = setup.power as number;
		const { txBase } = state;
		this.#enter(sending ? "tx" : "rx");
		if (opcode === 0x94) this.#mode = "dozing";
		modem.after(state.tcxoMs, () => {
			if (opcode === 0xd1) modem.sendCarrier(format.frequency, power);
			else if (opcode === 0x83) {
				const bytes = [...this.#buffer.subarray(txBase, txBase + setup.payloadLength)];
				modem.send(format, power, bytes, () => this.#finish(TX_DONE));
			} else if (opcode === 0xc5) this.#detect();
			else this.#receive(values);
		});
	}

	#frontEndFlaw(sending: boolean): string | undefined {
		const { switchPins, tcxo } = this.#wires;
		const state = this.#state;
		if (this.setup.frequency === undefined) return "no frequency is set";
		if (tcxo && !state.calibrated) return "not calibrated since the TCXO got its supply";
		if (state.timerRunsOn) return "errata 15.3 is not applied";
		if (!switchPins)
			return state.dio2Switches ? undefined : "DIO2 does not drive the antenna switch";
		const levels = [switchPins.tx, switchPins.rx].map(this.#levelOf).join();
		return levels === (sending ? "1,0" : "0,1") ? undefined : "the antenna switch is set wrongly";
	}

	#detect(): void {
		const { cad, lora } = this.setup;
		if (cad.length !== 7 || !lora) this.#refuse("CAD without its parameters");
		const ms = (2 ** cad[0] + 0.5) * symbolMs(this.format);
		this.modem.detect(this.format, ms, true, (busy) =>
			this.#finish(CAD_DONE | (busy ? CAD_DETECTED : 0)),
		);
	}

	#receive(values: number[]): void {
		const { format } = this;
		const first = bigEndian(values.slice(0, 3));
		const dozing = this.#mode === "dozing";
		const continuous = !dozing && first === 0xffffff;
		const timed = !dozing && !continuous && first > 0;
		if (timed && !this.#state.preambleStopsTimer)
			this.#refuse("a timer that runs to the header is not modelled");
		this.modem.listen({
			tuning: format,
			timeout: timed ? first * STEP_MS : undefined,
			doze: dozing
				? { listen: first * STEP_MS, sleep: bigEndian(values.slice(3)) * STEP_MS }
				: undefined,
			onPacket: (packet) => {
				this.#state.timerRunsOn = timed && format.implicitHeader;
				if (!continuous) this.#enter("standby");
				this.#raise(RX_DONE | PREAMBLE_DETECTED | (this.#store(packet) ? 0 : CRC_ERR));
			},
			onTimeout: () => this.#finish(TIMEOUT),
		});
	}

	/** Returns whether the packet passed its CRC, or had none. */
	#store({ bytes, hasCrc, corrupt, rssi, snr, offset }: Demodulated): boolean {
		const { setup } = this;
		const state = this.#state;
		const { implicitHeader, crc, bandwidth } = this.format;
		state.length = implicitHeader ? setup.payloadLength : bytes.length;
		this.#buffer.set(bytes.slice(0, state.length), state.rxBase);
		const level = (dBm: number): number => Math.min(255, Math.round(-2 * dBm));
		state.packetStatus = setup.lora
			? [level(rssi - Math.min(0, snr)), Math.round(4 * snr) & 0xff, level(rssi)]
			: [0x02, level(rssi), level(rssi)];
		const error = Math.round((offset * 1.6e6) / (1.55 * bandwidth)) & 0xfffff;
		const words = [(hasCrc ? 0x10 : 0) | (error >> 16), (error >> 8) & 0xff, error & 0xff];
		for (const [index, value] of words.entries()) setup.registers.set(0x076b + index, value);
		const checked = implicitHeader || !setup.lora ? crc : hasCrc;
		return !checked || (hasCrc && !corrupt && state.length === bytes.length);
	}

	#finish(flags: number): void {
		this.#enter("standby");
		this.#raise(flags);
	}

	#enter(mode: Mode): void {
		this.modem.stop();
		this.#mode = mode;
	}

	#raise(flags: number): void {
		const state = this.#state;
		state.irq |= flags & state.irqMask;
		this.#connections.setInterrupt(state.irq & state.dio1Mask ? 1 : 0);
	}

	#busyFor(ms: number): void {
		this.#busyUntil = this.#connections.scheduler.now + ms;
	}

	#refuse(message: string): never {
		return this.#connections.violation(`SX1262: ${message}`);
	}
}

function freshState() {
	return {
		irq: 0,
		irqMask: 0,
		dio1Mask: 0,
		errors: 0,
		txBase: 0,
		rxBase: 0,
		length: 0,
		packetStatus: [0, 0, 0],
		tcxoVolts: undefined as number | undefined,
		tcxoMs: 0,
		calibrated: false,
		dio2Switches: false,
		preambleStopsTimer: false,
		timerRunsOn: false,
	};
}
