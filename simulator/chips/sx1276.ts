// The SX1276 in LoRa mode, from its data sheet (revision 7). It shares nothing with the driver.

import { type Demodulated, LoRaModem } from "./lora-modem";
import { type Framing, type LoRaSignal, symbolMs, type Tuning } from "./lora-signal";
import type { RadioModel } from "./radio-model";
import type { Scheduler, Violation } from "./scheduler";

export interface Sx1276Connections {
	readonly scheduler: Scheduler;
	readonly violation: Violation;
	radiate(signal: LoRaSignal): void;
	setDio0(level: number): void;
}

// Table 41.
const REG_FIFO = 0x00;
const REG_OP_MODE = 0x01;
const REG_FRF_MSB = 0x06;
const REG_PA_CONFIG = 0x09;
const REG_OCP = 0x0b;
const REG_FIFO_ADDR_PTR = 0x0d;
const REG_FIFO_TX_BASE_ADDR = 0x0e;
const REG_FIFO_RX_BASE_ADDR = 0x0f;
const REG_FIFO_RX_CURRENT_ADDR = 0x10;
const REG_IRQ_FLAGS_MASK = 0x11;
const REG_IRQ_FLAGS = 0x12;
const REG_RX_NB_BYTES = 0x13;
const REG_PKT_SNR_VALUE = 0x19;
const REG_PKT_RSSI_VALUE = 0x1a;
const REG_HOP_CHANNEL = 0x1c;
const REG_MODEM_CONFIG_1 = 0x1d;
const REG_MODEM_CONFIG_2 = 0x1e;
const REG_SYMB_TIMEOUT_LSB = 0x1f;
const REG_PREAMBLE_MSB = 0x20;
const REG_PAYLOAD_LENGTH = 0x22;
const REG_MODEM_CONFIG_3 = 0x26;
const REG_IF_FREQ_2 = 0x2f;
const REG_DETECT_OPTIMIZE = 0x31;
const REG_INVERT_IQ = 0x33;
const REG_DETECTION_THRESHOLD = 0x37;
const REG_SYNC_WORD = 0x39;
const REG_INVERT_IQ_2 = 0x3b;
const REG_DIO_MAPPING_1 = 0x40;
const REG_VERSION = 0x42;
const REG_PA_DAC = 0x4d;

// biome-ignore format: a table
const RESET_VALUES: Record<number, number> = {
	1: 0x09, 6: 0x6c, 7: 0x80, 9: 0x4f, 10: 0x09, 11: 0x2b, 12: 0x20, 14: 0x80,
	29: 0x72, 30: 0x70, 31: 0x64, 33: 0x08, 34: 0x01, 35: 0xff, 38: 0x04, 49: 0xc3,
	51: 0x27, 54: 0x03, 55: 0x0a, 57: 0x12, 59: 0x1d, 66: 0x12, 77: 0x84,
};
const BANDWIDTH_HZ = [7810, 10420, 15630, 20830, 31250, 41670, 62500, 125e3, 250e3, 500e3];

const SLEEP = 0;
const STDBY = 1;
const TX = 3;
const RX_CONTINUOUS = 5;
const RX_SINGLE = 6;
const LONG_RANGE_MODE = 0x80;

const RX_TIMEOUT = 0x80;
const RX_DONE = 0x40;
const PAYLOAD_CRC_ERROR = 0x20;
const VALID_HEADER = 0x10;
const TX_DONE = 0x08;

/** Section 7.2.2. */
const READY_AFTER_RESET_MS = 5;

export class Sx1276 implements RadioModel {
	readonly modem: LoRaModem;
	readonly registers = new Uint8Array(0x80);
	readonly #connections: Sx1276Connections;
	readonly #fifo = new Uint8Array(256);
	#readyAt = 0;
	#address: number | undefined;
	#writing = false;
	#receiveAddress = 0;

	constructor(connections: Sx1276Connections) {
		this.#connections = connections;
		this.modem = new LoRaModem(connections.scheduler, connections.radiate);
		this.#reset();
	}

	get format(): Tuning & Framing {
		const registers = this.registers;
		const config1 = registers[REG_MODEM_CONFIG_1];
		const [high, middle, low] = registers.subarray(REG_FRF_MSB);
		return {
			frequency: Math.round((((high << 16) | (middle << 8) | low) * 32e6) / 2 ** 19),
			sf: registers[REG_MODEM_CONFIG_2] >> 4,
			bandwidth: BANDWIDTH_HZ[config1 >> 4],
			syncWord: registers[REG_SYNC_WORD],
			invertedIq: (registers[REG_INVERT_IQ] & 0x01) === 0,
			lowDataRate: (registers[REG_MODEM_CONFIG_3] & 0x08) !== 0,
			implicitHeader: (config1 & 0x01) !== 0,
			preambleSymbols: (registers[REG_PREAMBLE_MSB] << 8) | registers[REG_PREAMBLE_MSB + 1],
			parityBits: (config1 >> 1) & 0x07,
			crc: (registers[REG_MODEM_CONFIG_2] & 0x04) !== 0,
		};
	}

	get #mode(): number {
		return this.registers[REG_OP_MODE] & 0x07;
	}

	get #isLoRa(): boolean {
		return (this.registers[REG_OP_MODE] & LONG_RANGE_MODE) !== 0;
	}

	setReset(level: number): void {
		if (level === 0) {
			this.#reset();
			this.#readyAt = Number.POSITIVE_INFINITY;
		} else if (this.#readyAt === Number.POSITIVE_INFINITY) {
			this.#readyAt = this.#connections.scheduler.now + READY_AFTER_RESET_MS;
		}
	}

	select(): void {
		this.#address = undefined;
	}

	/** Section 4.3: an address byte, then data. The address counts up, except in the FIFO. */
	exchange(byte: number): number {
		if (this.#connections.scheduler.now < this.#readyAt)
			this.#refuse("SPI access within 5 ms of a reset");
		const address = this.#address;
		if (address === undefined) {
			this.#address = byte & 0x7f;
			this.#writing = byte > 0x7f;
			return 0;
		}
		if (address === REG_FIFO) return this.#accessFifo(byte);
		const former = this.registers[address];
		this.#address = address + 1;
		if (this.#writing) this.#write(address, byte);
		return former;
	}

	#reset(): void {
		this.modem.stop();
		this.registers.fill(0);
		for (const address in RESET_VALUES) this.registers[address] = RESET_VALUES[address];
		this.#updateDio0();
	}

	#accessFifo(byte: number): number {
		if (!this.#isLoRa || this.#mode === SLEEP) this.#refuse("FIFO access in sleep or FSK mode");
		if (this.#writing && this.#mode !== STDBY) this.#refuse("FIFO write outside standby");
		const pointer = this.registers[REG_FIFO_ADDR_PTR]++;
		if (this.#writing) this.#fifo[pointer] = byte;
		return this.#fifo[pointer];
	}

	#write(address: number, value: number): void {
		const name = `register 0x${address.toString(16)}`;
		const isStatus = address > REG_IRQ_FLAGS && address <= REG_HOP_CHANNEL;
		if (isStatus || address === REG_VERSION || address === REG_FIFO_RX_CURRENT_ADDR) {
			this.#refuse(`${name} is read-only`);
		}
		if (address === REG_OP_MODE) {
			this.#setOpMode(value);
		} else if (address === REG_IRQ_FLAGS) {
			this.registers[address] &= ~value;
		} else {
			if (!this.#isLoRa) this.#refuse(`${name} written in FSK mode, which is not modelled`);
			// Section 4.1.2.2: configuration is written in sleep or standby only.
			const anyTime = address === REG_FIFO_ADDR_PTR || address === REG_DIO_MAPPING_1;
			if (this.#mode > STDBY && !anyTime) this.#refuse(`${name} written in mode ${this.#mode}`);
			this.registers[address] = value;
		}
		this.#updateDio0();
	}

	#setOpMode(value: number): void {
		const switchesModem = ((value ^ this.registers[REG_OP_MODE]) & LONG_RANGE_MODE) !== 0;
		if (switchesModem && this.#mode !== SLEEP) this.#refuse("LongRangeMode changed outside sleep");
		this.registers[REG_OP_MODE] = value;
		this.modem.stop();
		const mode = this.#mode;
		if (mode === SLEEP) this.#fifo.fill(0);
		if (mode === SLEEP || mode === STDBY) return;
		if (!this.#isLoRa) this.#refuse("FSK mode is not modelled");
		this.#checkModem();
		if (mode === TX) this.#transmit();
		else if (mode === RX_CONTINUOUS || mode === RX_SINGLE) this.#receive(mode === RX_SINGLE);
		else this.#refuse(`mode ${mode} is not modelled`);
	}

	#checkModem(): void {
		const { sf, bandwidth, parityBits, implicitHeader } = this.format;
		if (sf < 6 || sf > 12 || !bandwidth || parityBits < 1 || parityBits > 4) {
			this.#refuse("reserved value in RegModemConfig");
		}
		// Section 4.1.1.2.
		const optimize = this.registers[REG_DETECT_OPTIMIZE] & 0x07;
		const threshold = this.registers[REG_DETECTION_THRESHOLD];
		const tuned =
			sf === 6 ? optimize === 5 && threshold === 0x0c : optimize === 3 && threshold === 0x0a;
		if (!tuned) this.#refuse(`detection registers do not suit SF${sf}`);
		if (sf === 6 && !implicitHeader) this.#refuse("SF6 needs implicit header mode");
	}

	#transmit(): void {
		const registers = this.registers;
		if (!(registers[REG_PA_CONFIG] & 0x80)) this.#refuse("sending on RFO, which has no antenna");
		if (registers[REG_PAYLOAD_LENGTH] === 0) this.#refuse("payload length 0");
		const boosted = (registers[REG_PA_DAC] & 0x07) === 0x07;
		// Section 5.4.3: +20 dBm draws 120 mA, and trim 15 limits the current to that.
		if (boosted && (registers[REG_OCP] & 0x1f) <= 15)
			this.#refuse("current limit too low for +20 dBm");
		const power = (boosted ? 5 : 2) + (registers[REG_PA_CONFIG] & 0x0f);
		const bytes = Array.from(
			{ length: registers[REG_PAYLOAD_LENGTH] },
			(_, i) => this.#fifo[(registers[REG_FIFO_TX_BASE_ADDR] + i) & 0xff],
		);
		this.modem.send(this.format, power, bytes, () => this.#finish(TX_DONE));
	}

	#receive(single: boolean): void {
		const registers = this.registers;
		const format = this.format;
		const invertedIq = (registers[REG_INVERT_IQ] & 0x40) !== 0;
		if (registers[REG_INVERT_IQ_2] !== (invertedIq ? 0x19 : 0x1d)) {
			this.#refuse("RegInvertIQ2 does not match RegInvertIQ");
		}
		// Errata 2.3: these manual intermediate frequencies put the receiver one bandwidth lower.
		const shifted = !(registers[REG_DETECT_OPTIMIZE] & 0x80) && registers[REG_IF_FREQ_2] > 0x40;
		const frequency = format.frequency - (shifted ? format.bandwidth : 0);
		const symbols = ((registers[REG_MODEM_CONFIG_2] & 0x03) << 8) | registers[REG_SYMB_TIMEOUT_LSB];
		if (single && symbols < 4) this.#refuse("SymbTimeout below 4");

		this.#receiveAddress = registers[REG_FIFO_RX_BASE_ADDR];
		this.modem.listen({
			tuning: { ...format, frequency, invertedIq },
			timeout: single ? symbols * symbolMs(format) : undefined,
			onPacket: (packet) => this.#store(packet),
			onTimeout: () => this.#finish(RX_TIMEOUT),
		});
	}

	#store({ bytes, hasCrc, corrupt, rssi, snr }: Demodulated): void {
		const registers = this.registers;
		const { implicitHeader, frequency, crc } = this.format;
		const length = implicitHeader ? registers[REG_PAYLOAD_LENGTH] : bytes.length;
		registers[REG_FIFO_RX_CURRENT_ADDR] = this.#receiveAddress;
		registers[REG_RX_NB_BYTES] = length;
		for (let i = 0; i < length; i++) this.#fifo[this.#receiveAddress++ & 0xff] = bytes[i] ?? 0;

		// Section 5.5.5, solved for the register.
		const aboveFloor = rssi + (frequency > 779e6 ? 157 : 164);
		const level = snr < 0 ? aboveFloor - snr : (aboveFloor * 15) / 16;
		registers[REG_PKT_RSSI_VALUE] = Math.min(255, Math.max(0, Math.round(level)));
		registers[REG_PKT_SNR_VALUE] = Math.round(snr * 4);
		registers[REG_HOP_CHANNEL] = hasCrc && !implicitHeader ? 0x40 : 0;
		const checked = implicitHeader ? crc : hasCrc;
		const bad = checked && (corrupt || length !== bytes.length);
		this.#finish(RX_DONE | (implicitHeader ? 0 : VALID_HEADER) | (bad ? PAYLOAD_CRC_ERROR : 0));
	}

	#finish(flags: number): void {
		const registers = this.registers;
		if (this.#mode !== RX_CONTINUOUS)
			registers[REG_OP_MODE] = (registers[REG_OP_MODE] & ~0x07) | STDBY;
		registers[REG_IRQ_FLAGS] |= flags & ~registers[REG_IRQ_FLAGS_MASK];
		this.#updateDio0();
	}

	/** Table 18. */
	#updateDio0(): void {
		const source = [RX_DONE, TX_DONE, 0, 0][this.registers[REG_DIO_MAPPING_1] >> 6];
		this.#connections.setDio0(this.registers[REG_IRQ_FLAGS] & source ? 1 : 0);
	}

	#refuse(message: string): never {
		return this.#connections.violation(`SX1276: ${message}`);
	}
}
