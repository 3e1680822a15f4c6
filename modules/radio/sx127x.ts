import { Alarm } from "signalbox/system/clock";
import {
	type DigitalPin,
	openOutput,
	type PinOptions,
	type SpiBus,
	type SpiOptions,
} from "signalbox/system/io";
import {
	checkRange,
	DEFAULT_RADIO_SETTINGS,
	MAX_PAYLOAD_LENGTH,
	type Radio,
	type RadioCallbacks,
	type RadioSettings,
	type Reception,
} from "./radio";
import {
	CRC_ON_PAYLOAD,
	Dio0,
	Irq,
	LNA_MAX_GAIN_BOOSTED,
	LOW_BAND_TOP,
	MAX_TIMEOUT_SYMBOLS,
	MIN_TIMEOUT_SYMBOLS,
	Mode,
	Register,
	SILICON_VERSION,
	WRITE_ACCESS,
} from "./sx127x-registers";
import {
	checkSettings,
	modemConfig2,
	POWER_RANGE,
	receiveFrequency,
	writeFrequency,
	writeIq,
	writeSettings,
} from "./sx127x-settings";
import { symbolTime, timeOnAir } from "./time-on-air";

export interface SX127xOptions extends RadioCallbacks {
	readonly spi: SpiOptions;
	readonly reset: PinOptions;
	readonly dio0: PinOptions;
}

type State = "resetting" | "booting" | "idle" | "sending" | "single" | "continuous" | "failed";

const SPI_HZ = 8_000_000;
/** Data sheet 7.2.2: low for over 100 µs, then 5 ms before the chip is ready. */
const RESET_PULSE_MS = 2;
const BOOT_MS = 6;
/** How long after its computed end a transmission may still be under way. */
const SEND_GRACE_MS = 50;
const MIN_POLL_MS = 20;
/** Data sheet 5.5.5. */
const RSSI_OFFSET_HIGH_BAND = -157;
const RSSI_OFFSET_LOW_BAND = -164;

/** The SX1276, SX1277, SX1278 and SX1279 in LoRa mode. Of the interrupt lines it needs DIO0 alone. */
export class SX127x implements Radio {
	readonly chip = "SX127x";
	readonly powerRange = POWER_RANGE;
	readonly #callbacks: RadioCallbacks;
	readonly #spi: SpiBus;
	readonly #reset: DigitalPin;
	readonly #dio0: DigitalPin;
	readonly #alarm = new Alarm(() => this.#onAlarm());
	#state: State = "resetting";
	#settings = DEFAULT_RADIO_SETTINGS;
	#onSent: (() => void) | undefined;
	#onReception: ((reception: Reception) => void) | undefined;
	#pollsLeft = 0;
	#iqInverted = false;

	constructor(options: SX127xOptions) {
		this.#callbacks = options;
		const { io: Spi, ...spiPins } = options.spi;
		const { io: Digital, pin } = options.dio0;
		try {
			this.#spi = new Spi({ ...spiPins, hz: SPI_HZ, mode: 0, active: 0 });
			this.#reset = openOutput(options.reset, 0);
			this.#dio0 = new Digital({
				pin,
				mode: Digital.Input,
				edge: Digital.Rising,
				onReadable: () => this.#serviceInterrupt(),
			});
		} catch (error) {
			this.close();
			throw error;
		}
		this.#alarm.set(RESET_PULSE_MS);
	}

	close(): void {
		this.#state = "failed";
		this.#alarm.cancel();
		this.#dio0?.close();
		this.#reset?.close();
		this.#spi?.close();
	}

	configure(changes: Partial<RadioSettings>): void {
		const settings = { ...this.#settings, ...changes };
		checkSettings(settings);
		this.#stop(Mode.standby);
		writeSettings(this.#write, settings, this.#settings);
		this.#settings = settings;
	}

	send(payload: Uint8Array, onSent: () => void): void {
		const settings = this.#settings;
		const fixed = settings.implicitLength;
		checkRange("payload length", payload.length, fixed || 1, fixed || MAX_PAYLOAD_LENGTH);
		this.#prepare(settings.frequency, Dio0.txDone);

		const burst = new Uint8Array(1 + payload.length);
		burst[0] = WRITE_ACCESS | Register.fifo;
		burst.set(payload, 1);
		this.#write(Register.fifoPointer, 0);
		this.#transfer(burst);
		this.#write(Register.payloadLength, payload.length);

		this.#onSent = onSent;
		this.#state = "sending";
		this.#alarm.set(timeOnAir(settings, payload.length) + SEND_GRACE_MS);
		this.#write(Register.opMode, Mode.transmit);
	}

	receiveOnce(timeout: number, onDone: (reception: Reception) => void): void {
		const settings = this.#settings;
		const symbol = symbolTime(settings);
		const symbols = Math.max(MIN_TIMEOUT_SYMBOLS, Math.ceil(timeout / symbol));
		checkRange("timeout in symbols", symbols, MIN_TIMEOUT_SYMBOLS, MAX_TIMEOUT_SYMBOLS);
		this.#prepare(receiveFrequency(settings), Dio0.rxDone);
		this.#write(Register.modemConfig2, modemConfig2(settings, symbols), symbols);
		this.#write(Register.opMode, Mode.receiveSingle);

		// The time-out is signalled on DIO1, which not every board wires, so it is polled for.
		this.#onReception = onDone;
		this.#state = "single";
		this.#pollsLeft = -1;
		this.#alarm.set(symbols * symbol + 1);
	}

	receive(onReception: (reception: Reception) => void): void {
		this.#prepare(receiveFrequency(this.#settings), Dio0.rxDone);
		this.#write(Register.opMode, Mode.receiveContinuous);
		this.#onReception = onReception;
		this.#state = "continuous";
	}

	sleep(): void {
		this.#stop(Mode.sleep);
	}

	#stop(mode: number): void {
		const state = this.#state;
		if (state === "resetting" || state === "booting" || state === "failed") {
			throw new Error("the radio is not ready");
		}
		this.#state = "idle";
		this.#alarm.cancel();
		this.#write(Register.opMode, mode);
	}

	#prepare(frequency: number, dio0: number): void {
		this.#stop(Mode.standby);
		writeFrequency(this.#write, frequency);
		const inverted = this.#settings.invertIq;
		if (inverted || this.#iqInverted) writeIq(this.#write, inverted, dio0 === Dio0.txDone);
		this.#iqInverted = inverted;
		this.#write(Register.dioMapping1, dio0);
		this.#write(Register.irqFlags, Irq.all);
	}

	#onAlarm(): void {
		if (this.#state === "resetting") {
			this.#reset.write(1);
			this.#state = "booting";
			this.#alarm.set(BOOT_MS);
		} else if (this.#state === "booting") {
			this.#start();
		} else if (!this.#serviceInterrupt()) {
			if (this.#state === "sending") this.#fail("a transmission never ended");
			else this.#awaitPacket();
		}
	}

	#start(): void {
		// The SDK opens chip select low, and only the end of a first transfer raises it.
		this.#read(Register.version, 1);
		const [version] = this.#read(Register.version, 1);
		if (version !== SILICON_VERSION) {
			this.#fail(`no SX127x answers on SPI (version 0x${version.toString(16)}, not 0x12)`);
			return;
		}
		// LongRangeMode can change only in sleep (6.4).
		this.#write(Register.opMode, Mode.fskSleep);
		this.#write(Register.opMode, Mode.sleep);
		// Sending and receiving each get the whole FIFO.
		this.#write(Register.fifoTxBase, 0, 0);
		this.#write(Register.lna, LNA_MAX_GAIN_BOOSTED);
		writeSettings(this.#write, this.#settings);
		this.#state = "idle";
		this.#callbacks.onReady?.();
	}

	/** No time-out was flagged, so the chip found a preamble and the packet is still arriving. */
	#awaitPacket(): void {
		const interval = Math.max(MIN_POLL_MS, 4 * symbolTime(this.#settings));
		if (this.#pollsLeft < 0) {
			const longest = timeOnAir({ ...this.#settings, codingRate: 8 }, MAX_PAYLOAD_LENGTH);
			this.#pollsLeft = Math.ceil(longest / interval);
		}
		if (this.#pollsLeft-- > 0) {
			this.#alarm.set(interval);
			return;
		}
		this.#stop(Mode.standby);
		this.#onReception?.({ outcome: "timeout" });
	}

	/** Returns whether the chip had anything to report. */
	#serviceInterrupt(): boolean {
		const state = this.#state;
		if (state !== "sending" && state !== "single" && state !== "continuous") return false;
		const status = this.#read(Register.fifoRxCurrent, 13);
		const flags = status[Register.irqFlags - Register.fifoRxCurrent];
		// A chip that has left the bus reads as all ones.
		if (flags === Irq.all) return false;
		if (!(flags & (state === "sending" ? Irq.txDone : Irq.rxDone | Irq.rxTimeout))) return false;

		this.#write(Register.irqFlags, flags);
		if (state !== "continuous") {
			this.#state = "idle";
			this.#alarm.cancel();
		}
		if (state === "sending") this.#onSent?.();
		else this.#onReception?.(this.#readReception(status));
		return true;
	}

	#readReception(status: Uint8Array): Reception {
		const at = (register: number): number => status[register - Register.fifoRxCurrent];
		const { crc, implicitLength, frequency } = this.#settings;
		if (!(at(Register.irqFlags) & Irq.rxDone)) return { outcome: "timeout" };
		// A damaged header can claim that there is no CRC, and then no error is flagged.
		const crcMissing = crc && implicitLength === 0 && !(at(Register.hopChannel) & CRC_ON_PAYLOAD);
		if (at(Register.irqFlags) & Irq.crcError || crcMissing) return { outcome: "damaged" };

		this.#write(Register.fifoPointer, at(Register.fifoRxCurrent));
		const bytes = this.#read(Register.fifo, at(Register.rxByteCount));
		const snr = ((at(Register.packetSnr) << 24) >> 24) / 4;
		const offset = frequency > LOW_BAND_TOP ? RSSI_OFFSET_HIGH_BAND : RSSI_OFFSET_LOW_BAND;
		const level = at(Register.packetRssi);
		const rssi = Math.round(offset + (snr < 0 ? level + snr : (level * 16) / 15));
		return { outcome: "packet", packet: { bytes, rssi, snr } };
	}

	#fail(reason: string): void {
		this.#state = "failed";
		this.#callbacks.onError?.(new Error(reason));
	}

	readonly #write = (address: number, ...values: number[]): void => {
		this.#transfer(Uint8Array.of(WRITE_ACCESS | address, ...values));
	};

	#read(address: number, count: number): Uint8Array {
		const bytes = new Uint8Array(1 + count);
		bytes[0] = address;
		this.#transfer(bytes);
		return bytes.subarray(1);
	}

	#transfer(bytes: Uint8Array): void {
		this.#spi.transfer(bytes);
		this.#spi.flush(true);
	}
}
