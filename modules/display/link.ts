import { describeError } from "signalbox/system/errors";
import {
	type AsyncI2cBus,
	type DigitalPin,
	type I2cOptions,
	openOutput,
	type PinOptions,
	type SpiBus,
	type SpiOptions,
} from "signalbox/system/io";

export type PanelBus =
	| { readonly i2c: I2cOptions; readonly address?: number }
	/** `command` is the D/C pin, which a MAX7219 lacks. */
	| { readonly spi: SpiOptions; readonly command?: PinOptions };

/** The way to a panel's controller. */
export interface PanelLink {
	/** Whether writes are still under way. */
	readonly busy: boolean;
	/** On I²C, data follows exactly three commands: its page, and its column in two halves. */
	send(commands: readonly number[], data?: Uint8Array): void;
	close(): void;
}

export interface LinkCallbacks {
	/** The writes that were under way have ended. */
	onIdle(): void;
	onFailure(reason: string): void;
}

export function openLink(bus: PanelBus, callbacks: LinkCallbacks): PanelLink {
	return "i2c" in bus
		? new I2cLink(bus.i2c, bus.address ?? 0x3c, callbacks)
		: new SpiLink(bus.spi, bus.command);
}

const I2C_HZ = 400_000;
const SPI_HZ = 4_000_000;

// Control bytes (SSD1306 data sheet, 8.1.5.2).
const COMMANDS_FOLLOW = 0x00;
const ONE_COMMAND = 0x80;
const DATA_FOLLOWS = 0x40;
/** Three commands, and four control bytes. */
const ADDRESS_LENGTH = 7;

/** It never waits for the bus. */
class I2cLink implements PanelLink {
	readonly #bus: AsyncI2cBus;
	readonly #address: number;
	readonly #callbacks: LinkCallbacks;
	#underWay = 0;

	constructor({ io, ...pins }: I2cOptions, address: number, callbacks: LinkCallbacks) {
		this.#bus = new io.Async({ ...pins, hz: I2C_HZ, address });
		this.#address = address;
		this.#callbacks = callbacks;
	}

	get busy(): boolean {
		return this.#underWay > 0;
	}

	send(commands: readonly number[], data?: Uint8Array): void {
		const bytes = new Uint8Array(data ? ADDRESS_LENGTH + data.length : 1 + commands.length);
		if (data) {
			// Written out, since this runs for each page of each frame.
			bytes[0] = bytes[2] = bytes[4] = ONE_COMMAND;
			bytes[1] = commands[0];
			bytes[3] = commands[1];
			bytes[5] = commands[2];
			bytes[6] = DATA_FOLLOWS;
			bytes.set(data, ADDRESS_LENGTH);
		} else {
			bytes[0] = COMMANDS_FOLLOW;
			bytes.set(commands, 1);
		}
		try {
			this.#bus.write(bytes, this.#onWritten);
			this.#underWay++;
		} catch (error) {
			this.#callbacks.onFailure(`takes writes on I²C: ${describeError(error)}`);
		}
	}

	close(): void {
		this.#bus.close();
	}

	readonly #onWritten = (error: Error | null): void => {
		this.#underWay--;
		if (error)
			this.#callbacks.onFailure(`answers on I²C at address 0x${this.#address.toString(16)}`);
		if (this.#underWay === 0) this.#callbacks.onIdle();
	};
}

/** A page takes a quarter of a millisecond here, so it is written at once. Nothing comes back. */
class SpiLink implements PanelLink {
	readonly busy = false;
	readonly #bus: SpiBus;
	readonly #command: DigitalPin | undefined;

	constructor({ io, ...pins }: SpiOptions, command: PinOptions | undefined) {
		this.#command = command && openOutput(command, 0);
		try {
			this.#bus = new io({ ...pins, hz: SPI_HZ, mode: 0, active: 0 });
		} catch (error) {
			this.#command?.close();
			throw error;
		}
	}

	send(commands: readonly number[], data?: Uint8Array): void {
		if (commands.length > 0) this.transfer(0, Uint8Array.from(commands));
		// A transfer overwrites its bytes.
		if (data) this.transfer(1, data.slice());
	}

	close(): void {
		this.#bus.close();
		this.#command?.close();
	}

	private transfer(isData: number, bytes: Uint8Array): void {
		this.#command?.write(isData);
		this.#bus.transfer(bytes);
		this.#bus.flush(true);
	}
}
