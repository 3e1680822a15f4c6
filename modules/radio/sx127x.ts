import type { SX127xWiring } from "signalbox/system/board";
import { freezeGenerators } from "signalbox/system/generators";
import { type Chip, type ChipEvent, ChipWires, signed8, signed20 } from "./chip";
import {
	DEFAULT_RADIO_SETTINGS,
	type RadioCallbacks,
	type RadioSettings,
	type Reception,
} from "./radio";
import {
	CRC_ON_PAYLOAD,
	Dio0,
	FskIrq,
	FskRegister,
	Irq,
	LNA_MAX_GAIN_BOOSTED,
	LONG_RANGE_MODE,
	LOW_BAND_TOP,
	MAX_FSK_LENGTH,
	MIN_TIMEOUT_SYMBOLS,
	MODE_MASK,
	Mode,
	Register,
	SEND_ONE_PACKET,
	SIGNAL_PRESENT,
	SILICON_VERSION,
	START_IMAGE_CALIBRATION,
	STOP_SEQUENCER,
	WRITE_ACCESS,
} from "./sx127x-registers";
import {
	checkSettings,
	modemConfig2,
	receiveFrequency,
	TRAITS,
	writeFrequency,
	writeIq,
	writeSettings,
} from "./sx127x-settings";
import { symbolTime } from "./time-on-air";
import { Transceiver } from "./transceiver";

export type SX127xOptions = Omit<SX127xWiring, "chip"> & RadioCallbacks;

/** The SX1276, SX1277, SX1278 and SX1279. Of the interrupt lines it needs DIO0 alone. */
export class SX127x extends Transceiver {
	constructor(options: SX127xOptions) {
		super(options, (onInterrupt) => new SX127xChip(options, onInterrupt));
	}
}

/** Data sheet 7.2.2: low for over 100 µs, then 5 ms before the chip is ready. */
const RESET_PULSE_MS = 2;
const BOOT_MS = 6;
/** Section 2.1.3.8. */
const CALIBRATION_MS = 11;
/** Section 5.5.5. */
const RSSI_OFFSET_HIGH_BAND = -157;
const RSSI_OFFSET_LOW_BAND = -164;
/** Section 4.1.5: Hz for each step of RegFei, at a bandwidth of 500 kHz. */
const FREQUENCY_ERROR_STEP = 0x1000000 / 32_000_000;

class SX127xChip implements Chip {
	readonly traits = TRAITS;
	readonly #wires: ChipWires;
	/** An address and one byte, which is most transfers. A new array would cost more than the transfer. */
	readonly #pair = new Uint8Array(2);
	#settings = DEFAULT_RADIO_SETTINGS;
	#mode: number = Mode.sleep;
	// What these registers hold, so that a packet costs few transactions.
	#frequency = 0;
	#dio0 = -1;
	#iq: "normal" | "inverted to send" | "inverted to receive" = "normal";
	/** The settings to return to after a carrier, which only the FSK modem can send. */
	#beforeCarrier: RadioSettings | undefined;

	constructor({ spi, reset, dio0 }: SX127xOptions, onInterrupt: () => void) {
		this.#wires = new ChipWires(spi, reset, dio0, onInterrupt);
	}

	close(): void {
		this.#wires.close();
	}

	check(settings: RadioSettings): void {
		checkSettings(settings);
	}

	*boot(settings: RadioSettings): Iterator<number, void> {
		this.#wires.reset.write(0);
		yield RESET_PULSE_MS;
		this.#wires.reset.write(1);
		yield BOOT_MS;
		// The SDK opens chip select low, and only the end of a first transfer raises it.
		this.readByte(Register.version);
		const version = this.readByte(Register.version);
		if (version !== SILICON_VERSION) {
			throw new Error(`no SX127x answers on SPI (version 0x${version.toString(16)}, not 0x12)`);
		}
		// A reset calibrates the low band alone.
		writeFrequency(this.#write, DEFAULT_RADIO_SETTINGS.frequency);
		this.writeByte(FskRegister.imageCalibration, START_IMAGE_CALIBRATION);
		yield CALIBRATION_MS;
		this.writeByte(Register.lna, LNA_MAX_GAIN_BOOSTED);
		this.#frequency = 0;
		this.#dio0 = -1;
		this.#iq = "normal";
		this.#beforeCarrier = undefined;
		this.switchModem(0, settings);
	}

	isIntact(listening: boolean): boolean {
		const opMode = this.readByte(Register.opMode);
		if (listening) return opMode === (this.modemBits | Mode.receiveContinuous);
		return (opMode & ~MODE_MASK) === this.modemBits;
	}

	standby(): void {
		if (this.#mode === Mode.standby) return;
		// It went to sleep from standby, with its flags cleared.
		const hasFlags = this.#mode !== Mode.sleep;
		if (this.isFsk) this.writeByte(FskRegister.sequencer, STOP_SEQUENCER);
		this.setMode(Mode.standby);
		// This also empties the FSK FIFO.
		if (this.isFsk) this.writeByte(FskRegister.irqFlags2, FskIrq.fifoOverrun);
		else if (hasFlags) this.writeByte(Register.irqFlags, Irq.all);
		if (this.#beforeCarrier) this.apply(this.#beforeCarrier);
		this.#beforeCarrier = undefined;
	}

	sleep(): void {
		this.setMode(Mode.sleep);
	}

	apply(settings: RadioSettings): void {
		if (settings.modem !== this.#settings.modem) this.switchModem(this.modemBits, settings);
		else writeSettings(this.#write, settings, this.#settings);
		this.#settings = settings;
	}

	startSending(payload: Uint8Array): void {
		const fsk = this.isFsk;
		this.prepare(this.#settings.frequency, Dio0.txDone);
		const burst = new Uint8Array((fsk ? 2 : 1) + payload.length);
		burst[0] = WRITE_ACCESS | Register.fifo;
		if (fsk) burst[1] = payload.length;
		burst.set(payload, burst.length - payload.length);
		if (fsk) {
			this.#wires.transfer(burst);
			this.writeByte(FskRegister.sequencer, SEND_ONE_PACKET);
			this.#mode = Mode.transmit;
			return;
		}
		this.writeByte(Register.fifoPointer, 0);
		this.#wires.transfer(burst);
		this.writeByte(Register.payloadLength, payload.length);
		this.setMode(Mode.transmit);
	}

	startReceiving(timeout?: number): void {
		const settings = this.#settings;
		this.prepare(receiveFrequency(settings), Dio0.rxDone);
		if (timeout === undefined || this.isFsk) {
			this.setMode(Mode.receiveContinuous);
			return;
		}
		const symbols = Math.max(MIN_TIMEOUT_SYMBOLS, Math.ceil(timeout / symbolTime(settings)));
		this.#write(Register.modemConfig2, modemConfig2(settings, symbols), symbols);
		this.setMode(Mode.receiveSingle);
	}

	startDetecting(): void {
		this.prepare(receiveFrequency(this.#settings), Dio0.cadDone);
		this.setMode(Mode.detect);
	}

	startCarrier(): void {
		this.#beforeCarrier = this.#settings;
		this.apply({ ...this.#settings, modem: "fsk", deviation: 0 });
		this.prepare(this.#settings.frequency, Dio0.txDone);
		this.setMode(Mode.transmit);
	}

	poll(): ChipEvent | undefined {
		if (this.#beforeCarrier) return undefined;
		return this.isFsk ? this.pollFsk() : this.pollLoRa();
	}

	isReceiving(): boolean {
		if (this.isFsk) return (this.readByte(FskRegister.irqFlags1) & FskIrq.syncMatch) !== 0;
		if (this.readByte(Register.modemStatus) & SIGNAL_PRESENT) return true;
		// A packet that has ended but is not yet read must not be lost either. It may have ended just now.
		return this.#wires.interrupt.read() !== 0;
	}

	readRssi(): number {
		if (this.isFsk) return -this.readByte(FskRegister.rssi) / 2;
		return this.rssiOffset + this.readByte(Register.rssi);
	}

	/** The lowest bit of the wideband RSSI is noise. */
	readRandomByte(): number {
		let byte = 0;
		for (let bit = 0; bit < 8; bit++) {
			byte = (byte << 1) | (this.readByte(Register.widebandRssi) & 1);
		}
		return byte;
	}

	private get isFsk(): boolean {
		return this.#settings.modem === "fsk";
	}

	private get modemBits(): number {
		return this.isFsk ? 0 : LONG_RANGE_MODE;
	}

	private get rssiOffset(): number {
		return this.#settings.frequency > LOW_BAND_TOP ? RSSI_OFFSET_HIGH_BAND : RSSI_OFFSET_LOW_BAND;
	}

	private setMode(mode: number): void {
		this.#mode = mode;
		this.writeByte(Register.opMode, this.modemBits | mode);
	}

	/** LongRangeMode can change only in sleep (6.4). */
	private switchModem(formerBits: number, settings: RadioSettings): void {
		this.writeByte(Register.opMode, formerBits | Mode.sleep);
		this.#settings = settings;
		this.setMode(Mode.sleep);
		this.setMode(Mode.standby);
		writeSettings(this.#write, settings);
	}

	private prepare(frequency: number, event: number): void {
		if (frequency !== this.#frequency) writeFrequency(this.#write, frequency);
		this.#frequency = frequency;
		const dio0 = this.isFsk ? Dio0.rxDone : event;
		if (dio0 !== this.#dio0) this.writeByte(Register.dioMapping1, dio0);
		this.#dio0 = dio0;
		if (this.isFsk) return;
		const { invertIq } = this.#settings;
		const sending = event === Dio0.txDone;
		const iq = !invertIq ? "normal" : sending ? "inverted to send" : "inverted to receive";
		if (iq !== this.#iq) writeIq(this.#write, invertIq, sending);
		this.#iq = iq;
	}

	private pollLoRa(): ChipEvent | undefined {
		const first = Register.fifoRxCurrent;
		const status = this.read(first, Register.frequencyError + 3 - first);
		const at = (register: number): number => status[register - first];
		const flags = at(Register.irqFlags);
		if (flags === Irq.all) throw new Error("the chip has left the bus");
		if (!(flags & (Irq.txDone | Irq.rxDone | Irq.rxTimeout | Irq.cadDone))) return undefined;
		this.writeByte(Register.irqFlags, flags);
		if (this.#mode !== Mode.receiveContinuous) this.#mode = Mode.standby;
		if (flags & Irq.txDone) return "sent";
		if (flags & Irq.cadDone) return flags & Irq.cadDetected ? "busy" : "clear";
		if (!(flags & Irq.rxDone)) return { outcome: "timeout" };

		const { implicitLength, bandwidth } = this.#settings;
		const crc = this.#settings.crc && !this.#settings.crcOptional;
		// A damaged header can claim that there is no CRC, and then no error is flagged.
		const crcMissing = crc && implicitLength === 0 && !(at(Register.hopChannel) & CRC_ON_PAYLOAD);
		if (flags & Irq.crcError || crcMissing) return { outcome: "damaged" };

		this.writeByte(Register.fifoPointer, at(Register.fifoRxCurrent));
		const bytes = this.read(Register.fifo, at(Register.rxByteCount));
		const snr = signed8(at(Register.packetSnr)) / 4;
		const level = at(Register.packetRssi);
		const rssi = Math.round(this.rssiOffset + (snr < 0 ? level + snr : (level * 16) / 15));
		const steps = signed20(status.subarray(-3));
		const frequencyError = Math.round((steps * FREQUENCY_ERROR_STEP * bandwidth) / 500_000);
		return { outcome: "packet", packet: { bytes, rssi, snr, frequencyError } };
	}

	private pollFsk(): ChipEvent | undefined {
		if (this.#mode === Mode.transmit) {
			// PacketSent clears when the sequencer leaves transmit mode, so the mode tells.
			const opMode = this.readByte(Register.opMode);
			return opMode === Mode.standby ? "sent" : undefined;
		}
		const flags = this.readByte(FskRegister.irqFlags2);
		if (flags === Irq.all) throw new Error("the chip has left the bus");
		return flags & FskIrq.payloadReady ? this.readFskPacket(flags) : undefined;
	}

	private readFskPacket(flags: number): Reception {
		const rssi = Math.round(this.readRssi());
		const length = this.readByte(Register.fifo);
		const bytes = this.read(Register.fifo, Math.min(length, MAX_FSK_LENGTH));
		if (this.#settings.crc && !(flags & FskIrq.crcOk)) return { outcome: "damaged" };
		return { outcome: "packet", packet: { bytes, rssi, snr: 0, frequencyError: 0 } };
	}

	readonly #write = (address: number, ...values: number[]): void => {
		const bytes = values.length === 1 ? this.#pair : new Uint8Array(1 + values.length);
		bytes[0] = WRITE_ACCESS | address;
		for (let at = 0; at < values.length; at++) bytes[1 + at] = values[at];
		this.#wires.transfer(bytes);
	};

	/** Cheaper than `#write`, for which XS makes an array. */
	private writeByte(address: number, value: number): void {
		const bytes = this.#pair;
		bytes[0] = WRITE_ACCESS | address;
		bytes[1] = value;
		this.#wires.transfer(bytes);
	}

	private readByte(address: number): number {
		const bytes = this.#pair;
		bytes[0] = address;
		bytes[1] = 0;
		return this.#wires.transfer(bytes)[1];
	}

	private read(address: number, count: number): Uint8Array {
		const bytes = new Uint8Array(1 + count);
		bytes[0] = address;
		return new Uint8Array(this.#wires.transfer(bytes).buffer, 1);
	}
}

freezeGenerators(SX127xChip.prototype.boot);
