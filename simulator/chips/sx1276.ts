// The SX1276, from its data sheet (revision 7). It shares nothing with the driver.

import { type Demodulated, LoRaModem } from "./lora-modem";
import { type Framing, symbolMs, type Tuning } from "./lora-signal";
import type { RadioConnections, RadioModel } from "./radio-model";
import { Sx1276Fsk } from "./sx1276-fsk";
import * as map from "./sx1276-map";

const { RESET_VALUES, BANDWIDTH_HZ, SLEEP, STDBY, TX, RX_CONTINUOUS, RX_SINGLE, CAD } = map;
const { LONG_RANGE_MODE, RX_TIMEOUT, RX_DONE, PAYLOAD_CRC_ERROR, VALID_HEADER, TX_DONE } = map;
const { CAD_DONE, CAD_DETECTED, READY_AFTER_RESET_MS } = map;

export class Sx1276 implements RadioModel {
	readonly modem: LoRaModem;
	readonly registers = new Uint8Array(0x80);
	readonly #connections: RadioConnections;
	readonly #fifo = new Uint8Array(256);
	readonly #fsk: Sx1276Fsk;
	readonly #part: { lowBandRadio: boolean };
	#hung = false;
	#highBandCalibrated = false;
	#readyAt = 0;
	#address: number | undefined;
	#writing = false;
	#receiveAddress = 0;

	constructor(connections: RadioConnections, part: { lowBandRadio: boolean }) {
		this.#connections = connections;
		this.#part = part;
		this.modem = new LoRaModem(connections.scheduler, connections.radiate);
		this.#fsk = new Sx1276Fsk(this.modem, (message) => this.#refuse(message));
		this.brownOut();
	}

	get asleep(): boolean {
		return this.#mode === SLEEP;
	}

	get format(): Tuning & Framing {
		const registers = this.registers;
		const config1 = registers[map.REG_MODEM_CONFIG_1];
		const [high, middle, low] = registers.subarray(map.REG_FRF_MSB);
		const frequency = Math.round((((high << 16) | (middle << 8) | low) * 32e6) / 2 ** 19);
		if (!this.#isLoRa) return this.#fsk.format(frequency, registers);
		return {
			frequency,
			sf: registers[map.REG_MODEM_CONFIG_2] >> 4,
			bandwidth: BANDWIDTH_HZ[config1 >> 4],
			syncWord: registers[map.REG_SYNC_WORD],
			invertedIq: (registers[map.REG_INVERT_IQ] & 0x01) === 0,
			lowDataRate: (registers[map.REG_MODEM_CONFIG_3] & 0x08) !== 0,
			implicitHeader: (config1 & 0x01) !== 0,
			preambleSymbols: (registers[map.REG_PREAMBLE_MSB] << 8) | registers[map.REG_PREAMBLE_MSB + 1],
			parityBits: (config1 >> 1) & 0x07,
			crc: (registers[map.REG_MODEM_CONFIG_2] & 0x04) !== 0,
		};
	}

	get #mode(): number {
		return this.registers[map.REG_OP_MODE] & 0x07;
	}

	get #isLoRa(): boolean {
		return (this.registers[map.REG_OP_MODE] & LONG_RANGE_MODE) !== 0;
	}

	setReset(level: number): void {
		if (level === 0) {
			this.brownOut();
			this.#hung = false;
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
		if (this.#hung) return 0;
		const address = this.#address;
		if (address === undefined) {
			this.#address = byte & 0x7f;
			this.#writing = byte > 0x7f;
			return 0;
		}
		if (address === map.REG_FIFO) return this.#accessFifo(byte);
		const former = this.#read(address);
		this.#address = address + 1;
		if (this.#writing) this.#write(address, byte);
		return former;
	}

	hang(): void {
		this.modem.stop();
		this.#hung = true;
	}

	brownOut(): void {
		this.modem.stop();
		this.#fsk.reset();
		this.#highBandCalibrated = false;
		this.registers.fill(0);
		for (const address in RESET_VALUES) this.registers[address] = RESET_VALUES[address];
		this.#updateDio0();
	}

	#isFskRegister(address: number): boolean {
		return !this.#isLoRa && address >= 0x0d && address <= 0x3f;
	}

	#read(address: number): number {
		if (this.#isFskRegister(address)) return this.#fsk.read(address);
		if (address === map.REG_MODEM_STAT) return this.modem.locked ? 0x0f : 0x04;
		if (address === map.REG_RSSI_VALUE) return Math.round(this.modem.rssi + this.#rssiOffset);
		const isNoise = address === map.REG_RSSI_WIDEBAND && this.#mode === RX_CONTINUOUS;
		return isNoise ? Math.floor(this.#connections.noise() * 8) : this.registers[address];
	}

	get #rssiOffset(): number {
		return this.format.frequency > 779e6 ? 157 : 164;
	}

	#accessFifo(byte: number): number {
		if (this.#mode === SLEEP) this.#refuse("FIFO access in sleep");
		if (!this.#isLoRa) {
			const value = this.#fsk.accessFifo(byte, this.#writing);
			this.#updateDio0();
			return value;
		}
		if (this.#writing && this.#mode !== STDBY) this.#refuse("FIFO write outside standby");
		const pointer = this.registers[map.REG_FIFO_ADDR_PTR]++;
		if (this.#writing) this.#fifo[pointer] = byte;
		return this.#fifo[pointer];
	}

	#write(address: number, value: number): void {
		if (this.#isFskRegister(address)) {
			this.#writeFsk(address, value);
			return;
		}
		const name = `register 0x${address.toString(16)}`;
		const isStatus = address > map.REG_IRQ_FLAGS && address <= map.REG_HOP_CHANNEL;
		if (isStatus || address === map.REG_VERSION || address === map.REG_FIFO_RX_CURRENT_ADDR) {
			this.#refuse(`${name} is read-only`);
		}
		if (address === map.REG_OP_MODE) {
			this.#setOpMode(value);
		} else if (address === map.REG_IRQ_FLAGS) {
			this.registers[address] &= ~value;
		} else {
			// Section 4.1.2.2: configuration is written in sleep or standby only.
			const anyTime = address === map.REG_FIFO_ADDR_PTR || address === map.REG_DIO_MAPPING_1;
			if (this.#mode > STDBY && !anyTime) this.#refuse(`${name} written in mode ${this.#mode}`);
			this.registers[address] = value;
		}
		this.#updateDio0();
	}

	#writeFsk(address: number, value: number): void {
		this.#fsk.write(address, value);
		if (address === map.FSK_REG_IMAGE_CAL && value & 0x40) {
			if (this.#mode !== STDBY) this.#refuse("calibration outside standby");
			this.#highBandCalibrated = this.format.frequency > 779e6;
		}
		if (address === map.FSK_REG_SEQ_CONFIG_1 && value & 0x80) {
			if (value !== 0x90 || this.#mode !== STDBY) this.#refuse("this sequence is not modelled");
			this.#checkFsk();
			this.registers[map.REG_OP_MODE] = TX;
			this.modem.send(this.format, this.#power(), this.#fsk.takePacket(), () => {
				// PacketSent lasts until the sequencer has left transmit mode.
				this.#connections.setInterrupt(1);
				this.registers[map.REG_OP_MODE] = STDBY;
				this.#updateDio0();
			});
		}
		this.#updateDio0();
	}

	get #deviation(): number {
		return (((this.registers[4] << 8) | this.registers[5]) * 32e6) / 2 ** 19;
	}

	#checkFsk(): void {
		if (!this.#fsk.packetMode) this.#refuse("continuous FSK is not modelled");
		this.#fsk.check(this.format.bitRate as number, this.#deviation);
	}

	#operateFsk(mode: number): void {
		if (mode === TX && !this.#fsk.packetMode && this.#deviation === 0) {
			this.modem.sendCarrier(this.format.frequency, this.#power());
			return;
		}
		if (mode !== RX_CONTINUOUS) this.#refuse(`FSK mode ${mode} is not modelled`);
		this.#checkFsk();
		const onPacket = (packet: Demodulated): void => {
			this.#fsk.store(packet);
			this.#updateDio0();
		};
		this.modem.listen({ tuning: this.format, onPacket, onTimeout: () => {} });
	}

	#setOpMode(value: number): void {
		const switchesModem = ((value ^ this.registers[map.REG_OP_MODE]) & LONG_RANGE_MODE) !== 0;
		if (switchesModem && this.#mode !== SLEEP) this.#refuse("LongRangeMode changed outside sleep");
		this.registers[map.REG_OP_MODE] = value;
		this.modem.stop();
		const mode = this.#mode;
		if (mode === SLEEP) this.#fifo.fill(0);
		if (mode === SLEEP || mode === STDBY) return;
		if (this.format.frequency > 779e6) {
			if (this.#part.lowBandRadio) this.#refuse("an SX1278 has no high band");
			if (!this.#highBandCalibrated) this.#refuse("the high band is not calibrated");
		}
		if (!this.#isLoRa) {
			this.#operateFsk(mode);
			return;
		}
		this.#checkModem();
		if (mode === TX) this.#transmit();
		else if (mode === RX_CONTINUOUS || mode === RX_SINGLE) this.#receive(mode === RX_SINGLE);
		else if (mode === CAD) {
			const onDone = (busy: boolean): void => this.#finish(CAD_DONE | (busy ? CAD_DETECTED : 0));
			this.modem.detect(this.#receiverTuning(), 2 * symbolMs(this.format), false, onDone);
		} else this.#refuse(`mode ${mode} is not modelled`);
	}

	#checkModem(): void {
		const { sf, bandwidth, parityBits, implicitHeader } = this.format;
		if (sf < 6 || sf > 12 || !bandwidth || parityBits < 1 || parityBits > 4) {
			this.#refuse("reserved value in RegModemConfig");
		}
		// Section 4.1.1.2.
		const optimize = this.registers[map.REG_DETECT_OPTIMIZE] & 0x07;
		const threshold = this.registers[map.REG_DETECTION_THRESHOLD];
		const tuned =
			sf === 6 ? optimize === 5 && threshold === 0x0c : optimize === 3 && threshold === 0x0a;
		if (!tuned) this.#refuse(`detection registers do not suit SF${sf}`);
		if (sf === 6 && !implicitHeader) this.#refuse("SF6 needs implicit header mode");
	}

	#power(): number {
		const registers = this.registers;
		if (!(registers[map.REG_PA_CONFIG] & 0x80))
			this.#refuse("sending on RFO, which has no antenna");
		const boosted = (registers[map.REG_PA_DAC] & 0x07) === 0x07;
		// Section 5.4.3: +20 dBm draws 120 mA, and trim 15 limits the current to that.
		if (boosted && (registers[map.REG_OCP] & 0x1f) <= 15)
			this.#refuse("current limit too low for +20 dBm");
		return (boosted ? 5 : 2) + (registers[map.REG_PA_CONFIG] & 0x0f);
	}

	#transmit(): void {
		const registers = this.registers;
		if (registers[map.REG_PAYLOAD_LENGTH] === 0) this.#refuse("payload length 0");
		const bytes = Array.from(
			{ length: registers[map.REG_PAYLOAD_LENGTH] },
			(_, i) => this.#fifo[(registers[map.REG_FIFO_TX_BASE_ADDR] + i) & 0xff],
		);
		this.modem.send(this.format, this.#power(), bytes, () => this.#finish(TX_DONE));
	}

	#receiverTuning(): Tuning {
		const registers = this.registers;
		const format = this.format;
		const invertedIq = (registers[map.REG_INVERT_IQ] & 0x40) !== 0;
		if (registers[map.REG_INVERT_IQ_2] !== (invertedIq ? 0x19 : 0x1d)) {
			this.#refuse("RegInvertIQ2 does not match RegInvertIQ");
		}
		// Errata 2.3: these manual intermediate frequencies put the receiver one bandwidth lower.
		const shifted =
			!(registers[map.REG_DETECT_OPTIMIZE] & 0x80) && registers[map.REG_IF_FREQ_2] > 0x40;
		return {
			...format,
			invertedIq,
			frequency: format.frequency - (shifted ? format.bandwidth : 0),
		};
	}

	#receive(single: boolean): void {
		const registers = this.registers;
		const symbols =
			((registers[map.REG_MODEM_CONFIG_2] & 0x03) << 8) | registers[map.REG_SYMB_TIMEOUT_LSB];
		if (single && symbols < 4) this.#refuse("SymbTimeout below 4");

		this.#receiveAddress = registers[map.REG_FIFO_RX_BASE_ADDR];
		this.modem.listen({
			tuning: this.#receiverTuning(),
			timeout: single ? symbols * symbolMs(this.format) : undefined,
			onPacket: (packet) => this.#store(packet),
			onTimeout: () => this.#finish(RX_TIMEOUT),
		});
	}

	#store({ bytes, hasCrc, corrupt, rssi, snr, offset }: Demodulated): void {
		const registers = this.registers;
		const { implicitHeader, bandwidth, crc } = this.format;
		const length = implicitHeader ? registers[map.REG_PAYLOAD_LENGTH] : bytes.length;
		registers[map.REG_FIFO_RX_CURRENT_ADDR] = this.#receiveAddress;
		registers[map.REG_RX_NB_BYTES] = length;
		for (let i = 0; i < length; i++) this.#fifo[this.#receiveAddress++ & 0xff] = bytes[i] ?? 0;

		// Section 5.5.5, solved for the register.
		const aboveFloor = rssi + this.#rssiOffset;
		const level = snr < 0 ? aboveFloor - snr : (aboveFloor * 15) / 16;
		registers[map.REG_PKT_RSSI_VALUE] = Math.min(255, Math.max(0, Math.round(level)));
		registers[map.REG_PKT_SNR_VALUE] = Math.round(snr * 4);
		// Section 4.1.5.
		const error = Math.round(((offset * 32e6) / 2 ** 24) * (500e3 / bandwidth)) & 0xfffff;
		registers.set([error >> 16, error >> 8, error], map.REG_FEI_MSB);
		registers[map.REG_HOP_CHANNEL] = hasCrc && !implicitHeader ? 0x40 : 0;
		const checked = implicitHeader ? crc : hasCrc;
		const bad = checked && (corrupt || length !== bytes.length);
		this.#finish(RX_DONE | (implicitHeader ? 0 : VALID_HEADER) | (bad ? PAYLOAD_CRC_ERROR : 0));
	}

	#finish(flags: number): void {
		const registers = this.registers;
		if (this.#mode !== RX_CONTINUOUS)
			registers[map.REG_OP_MODE] = (registers[map.REG_OP_MODE] & ~0x07) | STDBY;
		registers[map.REG_IRQ_FLAGS] |= flags & ~registers[map.REG_IRQ_FLAGS_MASK];
		this.#updateDio0();
	}

	/** Table 18. */
	#updateDio0(): void {
		const source = [RX_DONE, TX_DONE, CAD_DONE, 0][this.registers[map.REG_DIO_MAPPING_1] >> 6];
		const raised = this.#isLoRa
			? this.registers[map.REG_IRQ_FLAGS] & source
			: source === RX_DONE && this.#fsk.payloadReady;
		this.#connections.setInterrupt(raised ? 1 : 0);
	}

	#refuse(message: string): never {
		return this.#connections.violation(`SX1276: ${message}`);
	}
}
