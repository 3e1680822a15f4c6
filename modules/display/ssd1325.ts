import { type Look, Panel, ROWS_PER_PAGE } from "./panel";
import { packRows } from "./pixels";

// Data sheet, section 9.
const SET_COLUMNS = 0x15;
const SET_ROWS = 0x75;
const SET_CONTRAST = 0x81;
const NORMAL = 0xa4;
const INVERSE = 0xa7;
const DISPLAY_ON = 0xae;
const BITS_PER_PIXEL = 4;

// For the common 2.7-inch glass.
// biome-ignore format: a command to a line
const SET_UP = Object.freeze([
	0xb3, 0x91, // clock
	0xa8, 0x3f, // 64 rows
	0xa2, 0x4c, // they start at the controller's 76th
	0xa1, 0x00, // start at RAM row 0
	0xad, 0x02, // external high voltage
	0xa0, 0x52, // split rows, scanned upwards; the left pixel in the high nibble
	0x86, // full current range
	0xb2, 0x51, // row period
	0xb1, 0x55, // phase lengths
	0xbc, 0x10, // pre-charge voltage
	0xb4, 0x02, // pre-charge compensation
	0xb0, 0x28, // which is on
	0xbe, 0x1c, // deselect level
	0xbf, 0x0d, // segment low voltage
]);

/** A 128×64 grey-scale OLED on SPI, used in black and white. */
export class SSD1325 extends Panel {
	protected readonly maxGap = 2;

	protected setUp(): void {
		this.link.send(SET_UP);
	}

	protected adjust({ contrast, invert, on }: Look): void {
		this.link.send([
			SET_CONTRAST,
			contrast >> 1,
			invert ? INVERSE : NORMAL,
			DISPLAY_ON | Number(on),
		]);
	}

	protected sendRun(start: number, end: number): void {
		const { width, height } = this;
		const { flip } = this.look;
		// Two pixels share a byte.
		const columns = this.shown.subarray(start & ~1, (end + 1) & ~1);
		const rows = new Uint8Array(columns.length * BITS_PER_PIXEL);
		packRows(rows, columns, BITS_PER_PIXEL, flip);
		const x = (start & ~1) % width;
		const y = Math.floor(start / width) * ROWS_PER_PAGE;
		const left = (flip ? width - x - columns.length : x) / 2;
		const top = flip ? height - y - ROWS_PER_PAGE : y;
		this.link.send(
			[SET_COLUMNS, left, left + columns.length / 2 - 1, SET_ROWS, top, top + ROWS_PER_PAGE - 1],
			rows,
		);
	}
}
