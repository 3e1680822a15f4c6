// The FSK half of the SX1276: data sheet sections 4.2.13 (packet mode) and 6.2 (registers).

import type { Demodulated, LoRaModem } from "./lora-modem";
import { type Framing, fskFormat, type Tuning } from "./lora-signal";

const REG_RSSI_VALUE = 0x11;
const REG_RX_BW = 0x12;
const REG_PREAMBLE_MSB = 0x25;
const REG_SYNC_CONFIG = 0x27;
const REG_PACKET_CONFIG_1 = 0x30;
const REG_PACKET_CONFIG_2 = 0x31;
const REG_PAYLOAD_LENGTH = 0x32;
const REG_IRQ_FLAGS_1 = 0x3e;
const REG_IRQ_FLAGS_2 = 0x3f;

const FIFO_LENGTH = 64;
const FIFO_OVERRUN = 0x10;
const PAYLOAD_READY = 0x04;
const CRC_OK = 0x02;

export class Sx1276Fsk {
	/** Those from 0x0d to 0x3f; the others are shared with LoRa mode. */
	readonly registers = new Uint8Array(0x40);
	readonly #modem: LoRaModem;
	readonly #refuse: (message: string) => never;
	#fifo: number[] = [];
	#packetRssi = 0;

	constructor(modem: LoRaModem, refuse: (message: string) => never) {
		this.#modem = modem;
		this.#refuse = refuse;
	}

	get payloadReady(): boolean {
		return (this.registers[REG_IRQ_FLAGS_2] & PAYLOAD_READY) !== 0;
	}

	get packetMode(): boolean {
		return (this.registers[REG_PACKET_CONFIG_2] & 0x40) !== 0;
	}

	reset(): void {
		this.registers.fill(0);
		this.#fifo = [];
	}

	/** `shared` is the chip's other register file. */
	format(frequency: number, shared: Uint8Array): Tuning & Framing {
		const registers = this.registers;
		const [high, middle, low] = registers.subarray(REG_SYNC_CONFIG + 1);
		return fskFormat({
			frequency,
			bitRate: Math.round(32e6 / ((shared[2] << 8) | shared[3] || 1)),
			syncWord: (high << 16) | (middle << 8) | low,
			preambleBytes: (registers[REG_PREAMBLE_MSB] << 8) | registers[REG_PREAMBLE_MSB + 1],
			crc: (registers[REG_PACKET_CONFIG_1] & 0x10) !== 0,
		});
	}

	check(bitRate: number, deviation: number): void {
		const registers = this.registers;
		if (
			(registers[REG_PACKET_CONFIG_1] & 0xe7) !== 0xc0 ||
			(registers[REG_SYNC_CONFIG] & 0x17) !== 0x12
		) {
			this.#refuse("only whitened packets with a length and three sync bytes are modelled");
		}
		const mantissa = 16 + 4 * ((registers[REG_RX_BW] >> 3) & 3);
		const width = 32e6 / (mantissa * 2 ** ((registers[REG_RX_BW] & 7) + 2));
		if (width < deviation + bitRate / 2 - 100) this.#refuse("RxBw is narrower than the signal");
	}

	read(address: number): number {
		if (address === REG_IRQ_FLAGS_1) return Number(this.#modem.locked);
		if (address !== REG_RSSI_VALUE) return this.registers[address];
		return Math.min(255, -2 * Math.round(this.payloadReady ? this.#packetRssi : this.#modem.rssi));
	}

	write(address: number, value: number): void {
		if (address !== REG_IRQ_FLAGS_2) this.registers[address] = value;
		else if (value & FIFO_OVERRUN) this.#clear();
	}

	accessFifo(byte: number, writing: boolean): number {
		if (writing && this.#fifo.push(byte) > FIFO_LENGTH) this.#refuse("FSK FIFO overrun");
		if (writing) return 0;
		const first = this.#fifo.shift() ?? this.#refuse("read from an empty FSK FIFO");
		if (this.#fifo.length === 0) this.#clear();
		return first;
	}

	takePacket(): number[] {
		const [length, ...bytes] = this.#fifo.splice(0);
		if (length !== bytes.length) this.#refuse("the FIFO does not hold one whole packet");
		return bytes;
	}

	/** A packet that is too long, or that finds the FIFO in use, is dropped without a sign. */
	store({ bytes, corrupt, hasCrc, rssi }: Demodulated): void {
		if (bytes.length > this.registers[REG_PAYLOAD_LENGTH] || this.#fifo.length > 0) return;
		if (bytes.length >= FIFO_LENGTH) this.#refuse("FSK FIFO overrun");
		this.#fifo = [bytes.length, ...bytes];
		this.#packetRssi = rssi;
		this.registers[REG_IRQ_FLAGS_2] = PAYLOAD_READY | (hasCrc && !corrupt ? CRC_OK : 0);
	}

	#clear(): void {
		this.#fifo = [];
		this.registers[REG_IRQ_FLAGS_2] = 0;
	}
}
