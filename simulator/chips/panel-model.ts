import type { Violation } from "./scheduler";

/** What a person sees on a panel: a byte for each pixel, row by row, 1 where it is lit. */
export interface Picture {
	readonly width: number;
	readonly height: number;
	readonly pixels: Uint8Array;
}

export function drawPicture(
	width: number,
	height: number,
	isLit: (x: number, y: number) => number,
): Picture {
	const pixels = new Uint8Array(width * height);
	for (let y = 0; y < height; y++)
		for (let x = 0; x < width; x++) pixels[y * width + x] = isLit(x, y);
	return { width, height, pixels };
}

/** An OLED controller, behind its I²C or SPI front. */
export abstract class OledModel {
	abstract readonly maxSpiHz: number;
	/** From 0 to 255. */
	contrast = 0x7f;
	on = false;
	readonly #name: string;
	readonly #violation: Violation;
	#command: number[] = [];

	constructor(name: string, violation: Violation) {
		this.#name = name;
		this.#violation = violation;
	}

	abstract picture(): Picture;
	protected abstract argumentCount(code: number): number;
	/** Returns false for a command that the chip does not have. */
	protected abstract execute(code: number, values: number[]): boolean;
	protected abstract writeRam(byte: number): void;

	reset(): void {
		this.#command = [];
		this.on = false;
	}

	take(byte: number, isData: boolean): void {
		if (isData) {
			if (this.#command.length > 0) this.refuse("data in the middle of a command");
			this.writeRam(byte);
			return;
		}
		this.#command.push(byte);
		const [code, ...values] = this.#command;
		if (values.length < this.argumentCount(code)) return;
		this.#command = [];
		if ((code & 0xfe) === 0xae) this.on = code === 0xaf;
		else if (code === 0x81) this.contrast = values[0];
		else if (!this.execute(code, values)) this.refuse(`it has no command 0x${code.toString(16)}`);
	}

	/** One I²C transaction, after the address (SSD1306, 8.1.5.2). */
	takeI2c(bytes: Uint8Array): void {
		let index = 0;
		while (index < bytes.length) {
			const control = bytes[index++];
			if (control & 0x3f) this.refuse(`bad control byte 0x${control.toString(16)}`);
			const end = control & 0x80 ? Math.min(index + 1, bytes.length) : bytes.length;
			for (; index < end; index++) this.take(bytes[index], (control & 0x40) !== 0);
		}
	}

	protected refuse(message: string): never {
		return this.#violation(`${this.#name}: ${message}`);
	}
}

/** RAM is undefined at power-up; a pattern shows whatever a driver forgot to write. */
export function dirtyRam(length: number): Uint8Array {
	return Uint8Array.from({ length }, (_, i) => (i * 149) >> 1);
}
