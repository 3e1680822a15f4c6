import type { Board } from "signalbox/system/board";
import { attempt } from "signalbox/system/errors";
import type { I2cPins } from "signalbox/system/io";
import { LentBus } from "signalbox/system/lent-bus";
import { formatAddress, I2cDevice, SENSOR_HZ, withChip } from "./i2c-device";
import type { Connections, Measuring, Sensor, SensorOptions } from "./sensor";

/** One sensor as the owner has wired it. */
export interface Wired {
	/** From 1. */
	readonly number: number;
	readonly sensor: Sensor;
	readonly options: SensorOptions;
	readonly triggerPin: number;
	/** See `Connections`. */
	readonly watched: number;
}

/** One reading of one sensor. Its chip is looked for anew, so one that was unplugged is found again. */
export class Probe {
	readonly steps: Measuring;
	readonly #board: Board;
	readonly #wired: Wired;
	readonly #opened: { close(): void }[] = [];

	constructor(board: Board, wired: Wired) {
		const { sensor, options, watched, triggerPin } = wired;
		const connections: Connections = {
			board,
			options,
			watched,
			i2c: () => this.closeLater(new I2cDevice(board, this.findAddress())),
			busOptions: () => this.lend(board.io.I2C),
			smBusOptions: () => this.lend(board.io.SMBus),
			pin: () => chosen(options.pin, "its pin"),
			triggerPin: () => chosen(triggerPin, "the trigger pin"),
			closeLater: (opened) => this.closeLater(opened),
		};
		this.#board = board;
		this.#wired = wired;
		this.steps = sensor.measure(connections);
	}

	close(): void {
		for (let opened = this.#opened.pop(); opened; opened = this.#opened.pop()) {
			try {
				opened.close();
			} catch {
				// Closing writes to a chip that may be gone.
			}
		}
	}

	private closeLater<T extends { close(): void }>(opened: T): T {
		this.#opened.push(opened);
		return opened;
	}

	private lend(io: unknown): I2cPins & { io: unknown; hz: number; address: number } {
		const { data, clock } = this.#board.display.i2c;
		const address = this.findAddress();
		return { data, clock, hz: SENSOR_HZ, address, io: this.closeLater(new LentBus(io)).io };
	}

	private findAddress(): number {
		const { sensor, options } = this.#wired;
		const tried = options.address
			? [Number.parseInt(options.address, 16)]
			: (sensor.addresses ?? []);
		// An address cannot be opened while another sensor is being read there.
		const answering = tried.filter((each) =>
			attempt(() => withChip(this.#board, each, () => true)),
		);
		const isItsKind = (each: number): unknown =>
			withChip(this.#board, each, (chip) => sensor.isAt?.(chip));
		// Where another kind answers too, it is not the one that is meant.
		const address = (answering.length > 1 ? answering.find(isItsKind) : undefined) ?? answering[0];
		if (address !== undefined) return address;
		throw new Error(`nothing answers on I²C at ${tried.map(formatAddress).join(" or ")}`);
	}
}

function chosen(pin: number, what: string): number {
	if (pin < 0) throw new Error(`choose ${what} under Sensors`);
	return pin;
}
