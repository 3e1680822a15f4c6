import type { SX126xWiring } from "signalbox/system/board";
import { freezeGenerators } from "signalbox/system/generators";
import { type DigitalPin, openOutput } from "signalbox/system/io";
import Timer from "timer";
import { type Chip, type ChipEvent, ChipWires, signed8, signed20 } from "./chip";
import {
	checkRange,
	DEFAULT_RADIO_SETTINGS,
	MAX_PAYLOAD_LENGTH,
	type RadioCallbacks,
	type RadioSettings,
	type RadioTraits,
	type Reception,
} from "./radio";
import { SX126xBus } from "./sx126x-bus";
import {
	ALL_BLOCKS,
	bytes24,
	CHIP_MODE_MASK,
	CHIP_MODE_RECEIVING,
	Command,
	FINAL_IRQS,
	HEADER_HAS_CRC,
	Irq,
	KEEP_SETTINGS,
	NO_TIMEOUT,
	OSCILLATOR_ERROR,
	PacketType,
	Register,
	STEPS_PER_MS,
	TCXO_VOLTAGES,
} from "./sx126x-commands";
import {
	checkSettings,
	writeDetection,
	writePacketParameters,
	writeSettings,
} from "./sx126x-settings";
import { Transceiver } from "./transceiver";

export type SX126xOptions = Omit<SX126xWiring, "chip"> & RadioCallbacks;

/** A dozing chip cannot be looked at without waking it, so it is started anew this often. */
const DOZE_RESTART_MS = 600_000;
const MAX_DOZE_MS = 60_000;

/** The SX1262 and SX1268. */
export class SX126x extends Transceiver<SX126xChip> {
	constructor(options: SX126xOptions) {
		super(options, (onInterrupt) => new SX126xChip(options, onInterrupt));
	}

	/**
	 * Like `receive`, but the chip sleeps between spells of listening (13.1.7). It hears packets
	 * whose preamble outlasts a sleep and two spells.
	 */
	receiveDutyCycled(
		listen: number,
		sleep: number,
		onReception: (reception: Reception) => void,
	): void {
		checkRange("listen", listen, 1, MAX_DOZE_MS);
		checkRange("sleep", sleep, 1, MAX_DOZE_MS);
		this.run({
			kind: "dozing",
			checkAfter: DOZE_RESTART_MS,
			start: () => this.chip.startDozing(listen, sleep),
			finish: (event) => onReception(event as Reception),
		});
	}
}

const RESET_PULSE_MS = 2;
const BOOT_MS = 10;
const TCXO_START_MS = 5;
/** 3.5 ms (9.2.1), after the TCXO has started. */
const CALIBRATION_MS = 10;
const DEFAULT_SYNC_WORD = "1424";
/** Hz for each step of the frequency error, at a bandwidth of 1,600 kHz. */
const FREQUENCY_ERROR_STEP = 1.55;

class SX126xChip implements Chip {
	readonly traits: RadioTraits;
	readonly #options: SX126xOptions;
	readonly #wires: ChipWires;
	readonly #busy: DigitalPin;
	readonly #rxEnable: DigitalPin | undefined;
	readonly #txEnable: DigitalPin | undefined;
	readonly #bus: SX126xBus;
	#settings = DEFAULT_RADIO_SETTINGS;
	#activity: "standby" | "single" | "continuous" | "other" = "standby";

	constructor(options: SX126xOptions, onInterrupt: () => void) {
		const { spi, reset, dio1, busy, tcxoVoltage, antennaSwitch } = options;
		if (tcxoVoltage !== undefined && !TCXO_VOLTAGES.includes(tcxoVoltage)) {
			throw new RangeError(
				`tcxoVoltage must be one of ${TCXO_VOLTAGES.join(", ")}, not ${tcxoVoltage}`,
			);
		}
		this.#options = options;
		this.traits = {
			chip: "SX126x",
			minPower: -9,
			maxPower: 22,
			maxContinuousPower: 22,
			startUpTime: tcxoVoltage ? TCXO_START_MS : 0,
			maxFskLength: MAX_PAYLOAD_LENGTH,
		};
		this.#wires = new ChipWires(spi, reset, dio1, onInterrupt);
		try {
			this.#busy = new busy.io({ pin: busy.pin, mode: busy.io.Input });
			if (antennaSwitch !== "dio2") {
				this.#rxEnable = openOutput(antennaSwitch.receive, 0);
				this.#txEnable = openOutput(antennaSwitch.transmit, 0);
			}
		} catch (error) {
			this.close();
			throw error;
		}
		this.#bus = new SX126xBus(this.#wires, this.#busy);
	}

	close(): void {
		for (const wire of [this.#txEnable, this.#rxEnable, this.#busy, this.#wires]) wire?.close();
	}

	check(settings: RadioSettings): void {
		checkSettings(settings, this.traits);
	}

	*boot(settings: RadioSettings): Iterator<number, void> {
		const bus = this.#bus;
		const { tcxoVoltage, antennaSwitch, regulator } = this.#options;
		this.switchAntenna(undefined);
		this.#wires.reset.write(0);
		yield RESET_PULSE_MS;
		this.#wires.reset.write(1);
		yield BOOT_MS;
		// The SDK opens chip select low, and only the end of a first transfer raises it.
		bus.asleep = true;
		const syncWord = bus.read(Register.loRaSyncWord, 2).toHex();
		if (syncWord !== DEFAULT_SYNC_WORD) {
			throw new Error(`no SX126x answers on SPI (read 0x${syncWord}, not 0x${DEFAULT_SYNC_WORD})`);
		}
		bus.command(Command.setRegulator, regulator === "ldo" ? 0 : 1);
		if (tcxoVoltage) {
			const delay = bytes24(TCXO_START_MS * STEPS_PER_MS);
			bus.command(Command.supplyTcxo, TCXO_VOLTAGES.indexOf(tcxoVoltage), ...delay);
		}
		// Without its supply, the TCXO failed the calibration that followed the reset (13.3.6).
		bus.command(Command.clearErrors, 0, 0);
		bus.command(Command.calibrate, ALL_BLOCKS);
		yield CALIBRATION_MS;
		if (bus.query(2, Command.getErrors)[1] & OSCILLATOR_ERROR) {
			throw new Error("the SX126x's oscillator does not start: check tcxoVoltage");
		}
		if (antennaSwitch === "dio2") bus.command(Command.switchAntennaByDio2, 1);
		bus.command(Command.setBufferBase, 0, 0);
		bus.command(Command.stopTimerOnPreamble, 1);
		bus.command(Command.setIrqs, Irq.all >> 8, Irq.all, FINAL_IRQS >> 8, FINAL_IRQS, 0, 0, 0, 0);
		// Errata 15.2: the amplifier's clamp is too eager.
		bus.change(Register.txClamp, 0x1e, true);
		writeSettings(bus, settings);
		this.#settings = settings;
		this.#activity = "standby";
	}

	isIntact(listening: boolean): boolean {
		const { modem, fskSyncWord } = this.#settings;
		const [, status, type] = this.#bus.transfer(Uint8Array.of(Command.getPacketType, 0, 0));
		if (listening && (status & CHIP_MODE_MASK) !== CHIP_MODE_RECEIVING) return false;
		if (type !== PacketType[modem]) return false;
		// A reset also leaves the chip in FSK mode.
		return modem === "lora" || this.#bus.read(Register.fskSyncWord, 1)[0] === fskSyncWord >> 16;
	}

	standby(): void {
		if (this.#activity === "standby") return;
		this.#bus.command(Command.standby, 0);
		this.finish();
	}

	sleep(): void {
		this.#bus.command(Command.sleep, KEEP_SETTINGS);
		this.#bus.asleep = true;
		// The chip must be left alone for 500 µs while it saves its settings (13.1.1).
		Timer.delay(1);
	}

	apply(settings: RadioSettings): void {
		writeSettings(this.#bus, settings, this.#settings);
		this.#settings = settings;
	}

	startSending(payload: Uint8Array): void {
		const burst = new Uint8Array(2 + payload.length);
		burst[0] = Command.writeBuffer;
		burst.set(payload, 2);
		writePacketParameters(this.#bus, this.#settings, payload.length);
		this.#bus.transfer(burst);
		this.start("transmit", Command.transmit, 0, 0, 0);
	}

	startReceiving(timeout?: number): void {
		const steps = timeout === undefined ? NO_TIMEOUT : Math.ceil(timeout * STEPS_PER_MS);
		writePacketParameters(this.#bus, this.#settings, MAX_PAYLOAD_LENGTH);
		this.start("receive", Command.receive, ...bytes24(steps));
		this.#activity = timeout === undefined ? "continuous" : "single";
	}

	startDozing(listen: number, sleep: number): void {
		const periods = [...bytes24(listen * STEPS_PER_MS), ...bytes24(sleep * STEPS_PER_MS)];
		writePacketParameters(this.#bus, this.#settings, MAX_PAYLOAD_LENGTH);
		this.start("receive", Command.receiveDutyCycled, ...periods);
		this.#bus.asleep = true;
	}

	startDetecting(): void {
		writePacketParameters(this.#bus, this.#settings, MAX_PAYLOAD_LENGTH);
		writeDetection(this.#bus, this.#settings);
		this.start("receive", Command.detect);
	}

	startCarrier(): void {
		this.start("transmit", Command.carrier);
	}

	poll(): ChipEvent | undefined {
		if (!this.#wires.interrupt.read()) return undefined;
		const flags = this.readIrq();
		if (flags > Irq.all) throw new Error("the chip has left the bus");
		// After a bad header the receiver goes on searching.
		if (flags & Irq.headerError && this.#activity !== "continuous") this.standby();
		else if (this.#activity === "continuous") this.clearIrq();
		else this.finish();

		if (flags & Irq.txDone) return "sent";
		if (flags & Irq.cadDone) return flags & Irq.cadDetected ? "busy" : "clear";
		if (flags & (Irq.crcError | Irq.headerError)) return { outcome: "damaged" };
		return flags & Irq.rxDone ? this.readPacket() : { outcome: "timeout" };
	}

	isReceiving(): boolean {
		return (this.readIrq() & (Irq.preamble | Irq.syncWord | Irq.header)) !== 0;
	}

	readRssi(): number {
		return -this.#bus.query(1, Command.getRssi)[0] / 2;
	}

	readRandomByte(): number {
		return this.#bus.read(Register.random, 4).reduce((mixed, byte) => mixed ^ byte);
	}

	private start(direction: "receive" | "transmit", ...command: number[]): void {
		this.switchAntenna(direction);
		this.#bus.command(...command);
		this.#activity = "other";
	}

	/** The chip is back in standby. */
	private finish(): void {
		if (this.#activity === "single" && this.#settings.implicitLength > 0) {
			// Errata 15.3: the timer runs on after a packet without a header.
			this.#bus.write(Register.rtcControl, 0);
			this.#bus.change(Register.eventMask, 0x02, true);
		}
		this.clearIrq();
		this.switchAntenna(undefined);
		this.#activity = "standby";
	}

	private switchAntenna(direction: "receive" | "transmit" | undefined): void {
		this.#rxEnable?.write(direction === "receive" ? 1 : 0);
		this.#txEnable?.write(direction === "transmit" ? 1 : 0);
	}

	private readIrq(): number {
		const [high, low] = this.#bus.query(2, Command.getIrq);
		return (high << 8) | low;
	}

	private clearIrq(): void {
		this.#bus.command(Command.clearIrq, Irq.all >> 8, Irq.all);
	}

	private readPacket(): Reception {
		const bus = this.#bus;
		const { modem, implicitLength, bandwidth } = this.#settings;
		const crc = this.#settings.crc && !this.#settings.crcOptional;
		const [length, offset] = bus.query(2, Command.getBufferStatus);
		const bytes = bus.query(length, Command.readBuffer, offset);
		const status = bus.query(3, Command.getPacketStatus);
		if (modem === "fsk") {
			const rssi = Math.round(-status[1] / 2);
			return { outcome: "packet", packet: { bytes, rssi, snr: 0, frequencyError: 0 } };
		}
		const header = bus.read(Register.headerAndFrequencyError, 3);
		if (crc && implicitLength === 0 && !(header[0] & HEADER_HAS_CRC)) return { outcome: "damaged" };
		const snr = signed8(status[1]) / 4;
		// Below the noise, only the RSSI after despreading is the signal's own.
		const rssi = Math.round(-status[snr < 0 ? 2 : 0] / 2);
		const frequencyError = Math.round(
			(signed20(header) * FREQUENCY_ERROR_STEP * bandwidth) / 1.6e6,
		);
		return { outcome: "packet", packet: { bytes, rssi, snr, frequencyError } };
	}
}

freezeGenerators(SX126xChip.prototype.boot);
