import type { Circuit } from "../chips/circuit";
import type { I2cChip } from "../chips/i2c-chips";
import { Refusal } from "../chips/sensor-model";
import { spiClass } from "../chips/spi-class";
import { AccessoryPort } from "./accessory-port";
import type { ChipEvent, GiveOrder } from "./link";
import type { SdCard } from "./sd-card";

interface SpiBus {
	transfer(bytes: Uint8Array): void;
}

interface Transfer {
	readonly chip: I2cChip;
	readonly written: number[];
	bytesRead: number;
}

// Signals of the GPIO matrix (ESP32 reference manual, 4.9).
const I2C_DATA_SIGNALS = [30, 96];
const UART1_RECEIVE = 17;
const UART1_TRANSMIT = 17;
const OUTPUT_SIGNAL = 0x1ff;
const INPUT_PIN = 0x3f;

/** How the emulator numbers the controller SPI2. */
const CARD_BUS = 0;
const PIN_COUNT = 40;
/** The pin of each channel of the first converter. */
const ADC_PINS = [36, 37, 38, 39, 32, 33, 34, 35];
/** ESP-IDF's line from counts to millivolts, for a reference of 1,100 mV, at full range. */
const ADC_ZERO_MV = 142;
const ADC_MV_PER_COUNT = 0.8057;
/** The SDK's SPI class would have said; the emulator does not. */
const SPI_HZ = 4_000_000;
/** How long a wire is in use after an edge: the longest request, a DHT's answer, and a slot of 1-Wire. */
const BUSY_MS = { low: 20, answer: 6, slot: 0.6 };
/** 1-Wire never holds a wire low for as long as a DHT's request does. */
const SHORTEST_REQUEST_MS = 0.8;

/** Joins the emulated chip's pins and buses to the models on a circuit. */
export class Buses {
	/** Gives the card that is in the slot now. */
	card = (): SdCard | undefined => undefined;
	readonly #circuit: Circuit;
	readonly #order: GiveOrder;
	readonly #readsLow: (pin: number) => boolean;
	readonly #spi: SpiBus;
	readonly #port: AccessoryPort;
	readonly #outputs = new Set<number>();
	readonly #inputLevels = new Map<number, number>();
	readonly #pinsOfSignals = new Map<number, number>();
	readonly #transfers = new Map<number, Transfer>();
	#isCardSelected = false;
	#wireFellAt: number | undefined;
	#cancelSharing: (() => void) | undefined;

	/** `readsLow` tells the pins that are cut off from the GPIO controller. */
	constructor(circuit: Circuit, order: GiveOrder, readsLow: (pin: number) => boolean) {
		const { wiring, parts } = circuit.options;
		const { clock, miso, mosi } = wiring.spi;
		const Spi = spiClass(circuit) as new (options: object) => SpiBus;
		this.#circuit = circuit;
		this.#order = order;
		this.#readsLow = readsLow;
		this.#port = new AccessoryPort(circuit, order);
		this.#spi = new Spi({ clock, in: miso, out: mosi, hz: SPI_HZ, mode: 0, port: 2 });
		for (let pin = 0; pin < PIN_COUNT; pin++) circuit.gpio.watch(pin, () => this.#updateInput(pin));
		this.updateInputs();
		this.#updateAnalogSensors();
		this.#setAnalog(wiring.battery?.pin, parts.batteryMillivolts / (wiring.battery?.divider ?? 1));
	}

	updateInputs(): void {
		for (let pin = 0; pin < PIN_COUNT; pin++) this.#updateInput(pin);
	}

	take({ kind, unit, value, bytes }: ChipEvent): number | undefined {
		switch (kind) {
			case "pinLevel":
				return void this.#drive(unit, value);
			case "pinRead":
				return void this.updateInputs();
			case "outputRoute":
				return void this.#pinsOfSignals.set(value & OUTPUT_SIGNAL, unit);
			case "inputRoute":
				if (unit === UART1_RECEIVE) this.#port.listenOn(value & INPUT_PIN);
				return undefined;
			case "portLine":
				return void this.#port.tune(bytes.readUInt32LE(), value);
			case "portByte":
				return void this.#port.send(this.#pinsOfSignals.get(UART1_TRANSMIT), value);
			case "spiByte":
				return unit === CARD_BUS ? this.#exchangeWithCard(value) : this.#exchange(value);
			case "i2cStart":
				return this.#startTransfer(unit, value);
			case "i2cWrite":
				return this.#transfers.get(unit)?.written.push(value);
			case "i2cRead":
				return this.#readByte(unit);
			case "i2cStop":
				return void this.#endTransfer(unit);
			default:
				return undefined;
		}
	}

	/** The emulator also reports the pins that it hands to a bus controller. */
	#drive(pin: number, level: number): void {
		const { sensors, gpio, options } = this.#circuit;
		if (sensors.hasWire(pin)) this.#driveWire(pin, level);
		if (pin === (options.accessories.pins.cardSelect ?? options.wiring.card?.[0])) {
			this.#isCardSelected = level === 0;
			if (level === 1) this.card()?.deselect();
		}
		if (!this.#circuit.isChipInput(pin)) return;
		this.#outputs.add(pin);
		gpio.drive(pin, level);
		if (pin === options.accessories.pins.sensorPower) this.#updateAnalogSensors();
	}

	/** The emulator's processors take turns, and a turn of the other one would stretch a pulse. */
	#driveWire(pin: number, level: number): void {
		const { sensors, options } = this.#circuit;
		const { scheduler } = options;
		const fellAt = this.#wireFellAt;
		this.#wireFellAt = level === 0 ? scheduler.now : undefined;
		sensors.driveWire(pin, level, 1000 * scheduler.now);
		if (level === 1 && fellAt === undefined) return;
		// It is kept short, since the other processor counts the firmware's milliseconds.
		const wasRequest = scheduler.now - (fellAt ?? 0) >= SHORTEST_REQUEST_MS;
		const busy = BUSY_MS[level === 0 ? "low" : wasRequest ? "answer" : "slot"];
		this.#cancelSharing?.();
		this.#order("runAlone", 0, 1);
		this.#cancelSharing = scheduler.at(scheduler.now + busy, () => this.#order("runAlone", 0, 0));
	}

	#updateAnalogSensors(): void {
		for (const pin of ADC_PINS) {
			const millivolts = this.#circuit.sensors.millivoltsOn(pin);
			if (millivolts !== undefined) this.#setAnalog(pin, Math.max(ADC_ZERO_MV, millivolts));
		}
	}

	#updateInput(pin: number): void {
		const { sensors, gpio, options } = this.#circuit;
		const onWire = sensors.hasWire(pin)
			? sensors.wireLevel(pin, 1000 * options.scheduler.now)
			: undefined;
		const level = this.#readsLow(pin) ? 0 : (onWire ?? gpio.level(pin));
		// The emulator copies each level that is written to a wire to that pin's input.
		const isKnown = onWire === undefined && this.#inputLevels.get(pin) === level;
		if (level === undefined || this.#outputs.has(pin) || isKnown) return;
		this.#inputLevels.set(pin, level);
		this.#order("setPin", pin, level);
	}

	#setAnalog(pin: number | undefined, millivolts: number): void {
		const channel = ADC_PINS.indexOf(pin ?? -1);
		const counts = Math.round((millivolts - ADC_ZERO_MV) / ADC_MV_PER_COUNT);
		if (channel >= 0) this.#order("setAnalog", channel, counts);
	}

	#exchange(byte: number): number {
		const bytes = Uint8Array.of(byte);
		this.#spi.transfer(bytes);
		return bytes[0];
	}

	/** MISO is pulled up. */
	#exchangeWithCard(byte: number): number {
		return (this.#isCardSelected ? this.card()?.exchange(byte) : undefined) ?? 0xff;
	}

	/** Returns 1 if a chip acknowledges the address. */
	#startTransfer(bus: number, address: number): number {
		const dataPin = this.#pinsOfSignals.get(I2C_DATA_SIGNALS[bus]) ?? -1;
		const chip = this.#circuit.i2cChip(dataPin, address);
		this.#endTransfer(bus);
		if (chip) this.#transfers.set(bus, { chip, written: [], bytesRead: 0 });
		return chip ? 1 : 0;
	}

	/** The length of a read is not known ahead, so the model is asked for one byte more each time. */
	#readByte(bus: number): number | undefined {
		const transfer = this.#transfers.get(bus);
		return unlessRefused(() => transfer?.chip.read(++transfer.bytesRead).at(-1)) ?? 0xff;
	}

	#endTransfer(bus: number): void {
		const transfer = this.#transfers.get(bus);
		this.#transfers.delete(bus);
		if (transfer?.written.length)
			unlessRefused(() => transfer.chip.write(Uint8Array.from(transfer.written)));
	}
}

/** The emulator can refuse only an address. Any other byte that a chip refuses has no effect. */
function unlessRefused<T>(transfer: () => T): T | undefined {
	try {
		return transfer();
	} catch (error) {
		if (error instanceof Refusal) return undefined;
		throw error;
	}
}
