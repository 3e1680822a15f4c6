// The ECMA-419 IO classes as our drivers use them. The SDK's typings leave out `close` and
// `I2C.Async`, so the shapes are stated here.

export interface DigitalPin {
	read(): number;
	write(value: number): void;
	close(): void;
}

export interface DigitalClass {
	new (options: {
		pin: number;
		mode: number;
		initialValue?: number;
		edge?: number;
		onReadable?: () => void;
	}): DigitalPin;
	readonly Input: number;
	readonly InputPullUp: number;
	readonly InputPullDown: number;
	readonly Output: number;
	readonly Rising: number;
	readonly Falling: number;
}

export interface PinOptions {
	readonly io: DigitalClass;
	readonly pin: number;
}

export interface SpiBus {
	/** Sends the bytes and overwrites them with what came back. */
	transfer(bytes: Uint8Array): void;
	/** Chip select stays active until this is called with `true`. */
	flush(deselect: boolean): void;
	close(): void;
}

export interface SpiPins {
	readonly clock: number;
	readonly in: number;
	readonly out: number;
	readonly select?: number;
	readonly port: number;
}

export interface SpiOptions extends SpiPins {
	readonly io: new (options: SpiPins & { hz: number; mode: number; active: number }) => SpiBus;
}

export interface AsyncI2cBus {
	/** Copies the bytes, at most 255, and sends them from another task. */
	write(bytes: Uint8Array, onDone: (error: Error | null) => void): void;
	close(): void;
}

export interface I2cPins {
	readonly data: number;
	readonly clock: number;
}

export interface I2cBus {
	/** Without bytes, it only asks whether the chip is there, and returns 1 if not. */
	write(bytes: Uint8Array): number | undefined;
	read(bytes: Uint8Array): void;
	close(): void;
}

export interface I2cOptions extends I2cPins {
	readonly io: {
		new (options: I2cPins & { hz: number; address: number }): I2cBus;
		readonly Async: new (options: I2cPins & { hz: number; address: number }) => AsyncI2cBus;
	};
}

export interface AnalogPin {
	readonly resolution: number;
	/** Undefined if the conversion failed. */
	read(): number | undefined;
	close(): void;
}

export interface AnalogOptions {
	readonly io: new (options: { pin: number }) => AnalogPin;
	readonly pin: number;
}

export interface SerialPort {
	/** All that the 128-byte FIFO holds. */
	read(): ArrayBuffer | undefined;
	/** Throws if the bytes do not fit the FIFO. */
	write(bytes: Uint8Array): void;
	close(): void;
}

export type SerialClass = new (options: {
	port: number;
	baud: number;
	receive: number;
	transmit?: number;
	format: "buffer";
	onReadable(): void;
	onWritable?(room: number): void;
}) => SerialPort;

export interface SMBus {
	readUint8(register: number): number;
	readUint16(register: number, bigEndian?: boolean): number;
	writeUint8(register: number, value: number): void;
	close(): void;
}

export type SMBusClass = new (options: I2cPins & { hz: number; address: number }) => SMBus;

/** The SDK scales calibrated ESP32 readings so that this voltage is full scale. */
const FULL_SCALE_MV = 2450;

export function readMillivolts(pin: AnalogPin): number {
	return ((pin.read() ?? 0) / ((1 << pin.resolution) - 1)) * FULL_SCALE_MV;
}

export function openOutput({ io, pin }: PinOptions, initialValue: number): DigitalPin {
	return new io({ pin, mode: io.Output, initialValue });
}
