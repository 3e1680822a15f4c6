// The SSD1325 (data sheet 2.1) on a 2.7-inch 128×64 glass.

import { dirtyRam, drawPicture, OledModel, type Picture } from "./panel-model";
import type { Violation } from "./scheduler";

/** Two pixels to a byte. */
const RAM_COLUMNS = 64;
const RAM_ROWS = 80;
const WITH_ARGUMENT = [
	0x81, 0xa0, 0xa1, 0xa2, 0xa8, 0xad, 0xb0, 0xb1, 0xb2, 0xb3, 0xb4, 0xbc, 0xbe, 0xbf,
];
/** The glass is wired for these: odd and even commons split and scanned upwards, 76 rows along. */
const UPRIGHT_REMAP = 0x50;
const UPRIGHT_OFFSET = 76;
const HIGH_NIBBLE_FIRST = 0x02;

export class Ssd1325 extends OledModel {
	readonly maxSpiHz = 4e6;
	readonly #ram = dirtyRam(RAM_COLUMNS * RAM_ROWS);
	#values: Record<number, number> = {};
	#columns = [0, RAM_COLUMNS - 1];
	#rows = [0, RAM_ROWS - 1];
	#written = 0;
	#mode = 0xa4;

	constructor(violation: Violation) {
		super("SSD1325", violation);
	}

	override reset(): void {
		super.reset();
		this.#values = {};
		this.#mode = 0xa4;
	}

	picture(): Picture {
		const { 160: remap = 0, 162: offset = 0, 168: multiplex = RAM_ROWS - 1 } = this.#values;
		if (this.on && ((remap & ~HIGH_NIBBLE_FIRST) !== UPRIGHT_REMAP || multiplex !== 63)) {
			this.refuse("the remap or the multiplex ratio does not suit this glass");
		}
		return drawPicture(128, 64, (x, y) => {
			if (!this.on || this.#mode === 0xa6) return 0;
			const row = (y + offset - UPRIGHT_OFFSET + RAM_ROWS) % RAM_ROWS;
			const isHigh = (x % 2 === 0) === ((remap & HIGH_NIBBLE_FIRST) !== 0);
			const gray = (this.#ram[row * RAM_COLUMNS + (x >> 1)] >> (isHigh ? 4 : 0)) & 15;
			return this.#mode === 0xa5 ? 1 : (gray >> 3) ^ Number(this.#mode === 0xa7);
		});
	}

	protected argumentCount(code: number): number {
		if (code === 0x15 || code === 0x75) return 2;
		return WITH_ARGUMENT.includes(code) ? 1 : 0;
	}

	protected execute(code: number, values: number[]): boolean {
		if (this.contrast > 0x7f) this.refuse("the contrast has seven bits");
		if (values.length === 2) {
			const [first, last] = values;
			if (first > last || last >= (code === 0x15 ? RAM_COLUMNS : RAM_ROWS))
				this.refuse("bad window");
			if (code === 0x15) this.#columns = values;
			else this.#rows = values;
			this.#written = 0;
		} else if (values.length === 1) this.#values[code] = values[0];
		else if ((code & 0xfc) === 0xa4) this.#mode = code;
		else return code >= 0x84 && code <= 0x86;
		return true;
	}

	protected writeRam(byte: number): void {
		const width = this.#columns[1] - this.#columns[0] + 1;
		const row = this.#rows[0] + Math.floor(this.#written / width);
		if (row > this.#rows[1]) this.refuse("more data than the window holds");
		this.#ram[row * RAM_COLUMNS + this.#columns[0] + (this.#written++ % width)] = byte;
	}
}
