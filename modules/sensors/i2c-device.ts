import CRC8 from "crc";
import type { Board } from "signalbox/system/board";
import type { I2cBus } from "signalbox/system/io";

/** Slow enough for a metre or two of cable. */
export const SENSOR_HZ = 100_000;
const POLYNOMIAL = 0x31;

/** One address on the display's bus. A transfer throws if the chip does not acknowledge it. */
export class I2cDevice {
	readonly #bus: I2cBus;

	constructor({ io, display }: Board, address: number) {
		const { data, clock } = display.i2c;
		this.#bus = new io.I2C({ data, clock, hz: SENSOR_HZ, address });
	}

	get answers(): boolean {
		return this.#bus.write(new Uint8Array(0)) === undefined;
	}

	write(...bytes: number[]): void {
		this.#bus.write(Uint8Array.from(bytes));
	}

	read(length: number): Uint8Array {
		const bytes = new Uint8Array(length);
		this.#bus.read(bytes);
		return bytes;
	}

	readRegisters(first: number, length: number): Uint8Array {
		this.write(first);
		return this.read(length);
	}

	/** Sensirion's chips follow each 16-bit word with its checksum. */
	readCheckedWords(count: number): number[] {
		const bytes = this.read(3 * count);
		return Array.from({ length: count }, (_, index) => {
			checkCrc(bytes.subarray(3 * index, 3 * index + 3));
			return (bytes[3 * index] << 8) | bytes[3 * index + 1];
		});
	}

	close(): void {
		this.#bus.close();
	}
}

/** Throws unless the last byte is the CRC-8 of the others, as Sensirion and Aosong work it out. */
export function checkCrc(bytes: Uint8Array): void {
	if (new CRC8(POLYNOMIAL, 0xff).checksum(bytes) !== 0) throw damagedAnswer();
}

export function damagedAnswer(): Error {
	return new Error("its answer is damaged; check the cable");
}

/** Calls `use` with the chip at this address. Undefined if none answers there. */
export function withChip<T>(
	board: Board,
	address: number,
	use: (device: I2cDevice) => T,
): T | undefined {
	const device = new I2cDevice(board, address);
	try {
		return device.answers ? use(device) : undefined;
	} finally {
		device.close();
	}
}

export function formatAddress(address: number): string {
	return address.toString(16).padStart(2, "0");
}
