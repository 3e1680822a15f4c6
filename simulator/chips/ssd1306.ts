// A 128×64 SSD1306 module on I²C, from the data sheet (revision 1.1) and its charge-pump note.

import type { Violation } from "./scheduler";

/** What a person sees on a panel: a byte for each pixel, row by row, 1 where it is lit. */
export interface Picture {
	readonly width: number;
	readonly height: number;
	readonly pixels: Uint8Array;
}

const COLUMNS = 128;
const ROWS = 64;
const PAGES = ROWS / 8;
const HORIZONTAL = 0;
const PAGE_MODE = 2;

/** Table 9-1: the commands that take arguments, and how many. */
// biome-ignore format: a table
const ARGUMENT_COUNTS: Record<number, number> = {
	32: 1, 33: 2, 34: 2, 129: 1, 141: 1, 168: 1, 211: 1, 213: 1, 217: 1, 218: 1, 219: 1,
};
/** These change how the panel is driven, but not which pixels are lit. */
const DRIVE_COMMANDS = [0x2e, 0x81, 0xd5, 0xd9, 0xdb, 0xe3];

/** Section 8.5. */
const RESET_STATE = {
	on: false,
	chargePump: false,
	inverse: false,
	allOn: false,
	segmentsRemapped: false,
	rowsRemapped: false,
	alternativeRows: true,
	multiplex: ROWS,
	startLine: 0,
	offset: 0,
	addressing: PAGE_MODE,
	column: 0,
	page: 0,
	columnRange: [0, COLUMNS - 1],
	pageRange: [0, PAGES - 1],
};

export class Ssd1306 {
	readonly address = 0x3c;
	readonly #violation: Violation;
	/** Undefined at power-up; a pattern shows whatever a driver forgot to write. */
	readonly #ram = Uint8Array.from({ length: COLUMNS * PAGES }, (_, i) => (i * 149) >> 1);
	#state = { ...RESET_STATE };
	#command: number[] = [];

	constructor(violation: Violation) {
		this.#violation = violation;
	}

	reset(): void {
		this.#state = { ...RESET_STATE };
		this.#command = [];
	}

	/** One I²C transaction, after the address (8.1.5.2). */
	write(bytes: Uint8Array): void {
		let index = 0;
		while (index < bytes.length) {
			const control = bytes[index++];
			if (control & 0x3f) this.#violation(`SSD1306: bad control byte 0x${control.toString(16)}`);
			const end = control & 0x80 ? Math.min(index + 1, bytes.length) : bytes.length;
			for (; index < end; index++) {
				if (control & 0x40) this.#writeRam(bytes[index]);
				else this.#takeCommandByte(bytes[index]);
			}
		}
	}

	/** These modules are mounted so that both remaps must be on for an upright picture. */
	picture(): Picture {
		const state = this.#state;
		const pixels = new Uint8Array(COLUMNS * ROWS);
		for (let y = 0; state.on && state.chargePump && y < ROWS; y++) {
			const wired = state.alternativeRows ? y : (y >> 1) + (y & 1) * (ROWS / 2);
			if (wired >= state.multiplex) continue;
			const scanned = state.rowsRemapped ? wired : state.multiplex - 1 - wired;
			const row = (scanned + state.startLine + state.offset) % ROWS;
			for (let x = 0; x < COLUMNS; x++) {
				const column = state.segmentsRemapped ? x : COLUMNS - 1 - x;
				const bit = (this.#ram[(row >> 3) * COLUMNS + column] >> (row & 7)) & 1;
				pixels[y * COLUMNS + x] = state.allOn ? 1 : bit ^ Number(state.inverse);
			}
		}
		return { width: COLUMNS, height: ROWS, pixels };
	}

	/** Section 10.1.3. */
	#writeRam(byte: number): void {
		const state = this.#state;
		if (this.#command.length > 0) this.#violation("SSD1306: data in the middle of a command");
		this.#ram[state.page * COLUMNS + state.column] = byte;
		if (state.addressing === PAGE_MODE) {
			state.column = (state.column + 1) % COLUMNS;
		} else if (state.column++ === state.columnRange[1]) {
			state.column = state.columnRange[0];
			state.page = state.page === state.pageRange[1] ? state.pageRange[0] : state.page + 1;
		}
	}

	#takeCommandByte(byte: number): void {
		this.#command.push(byte);
		const [code, ...values] = this.#command;
		if (values.length < (ARGUMENT_COUNTS[code] ?? 0)) return;
		this.#command = [];
		if (this.#setAddress(code, values) || this.#setPicture(code, values[0])) return;
		if (!DRIVE_COMMANDS.includes(code)) {
			this.#violation(`SSD1306: command 0x${code.toString(16)} is unknown or not modelled`);
		}
	}

	#setAddress(code: number, values: number[]): boolean {
		const state = this.#state;
		const forPageMode = code <= 0x17 || (code & 0xf8) === 0xb0;
		const forWindow = code === 0x21 || code === 0x22;
		if ((forPageMode || forWindow) && forPageMode !== (state.addressing === PAGE_MODE)) {
			this.#violation(`SSD1306: command 0x${code.toString(16)} in the wrong addressing mode`);
		}
		if (code <= 0x0f) state.column = (state.column & 0xf0) | code;
		else if (code <= 0x17) state.column = (state.column & 0x0f) | ((code & 0x07) << 4);
		else if (forPageMode) state.page = code & 0x07;
		else if (code === 0x21) Object.assign(state, { columnRange: values, column: values[0] });
		else if (code === 0x22) Object.assign(state, { pageRange: values, page: values[0] });
		else if (code === 0x20 && [HORIZONTAL, PAGE_MODE].includes(values[0]))
			state.addressing = values[0];
		else return false;
		return true;
	}

	#setPicture(code: number, value: number): boolean {
		const state = this.#state;
		const set = (code & 1) === 1;
		if ((code & 0xc0) === 0x40) state.startLine = code & 0x3f;
		else if ((code & 0xfe) === 0xa0) state.segmentsRemapped = set;
		else if ((code & 0xfe) === 0xa4) state.allOn = set;
		else if ((code & 0xfe) === 0xa6) state.inverse = set;
		else if ((code & 0xfe) === 0xae) state.on = set;
		else if ((code & 0xf7) === 0xc0) state.rowsRemapped = code === 0xc8;
		else if (code === 0x8d) state.chargePump = value === 0x14;
		else if (code === 0xa8 && value >= 15 && value < ROWS) state.multiplex = value + 1;
		else if (code === 0xd3) state.offset = value & 0x3f;
		else if (code === 0xda) state.alternativeRows = (value & 0x10) !== 0;
		else return false;
		return true;
	}
}
