import { type Look, Panel, ROWS_PER_PAGE } from "./panel";
import { packRows } from "./pixels";

/** Data sheet, table 2. */
const Register = Object.freeze({
	firstRow: 1,
	decode: 9,
	intensity: 10,
	scanLimit: 11,
	on: 12,
	test: 15,
});

/** A chain of "FC-16" 8×8 LED modules, with the data going in on the right. */
export class MAX7219 extends Panel {
	/** Each write goes through the whole chain, so any change is one run. */
	protected readonly maxGap = this.width;

	protected setUp(): void {
		this.writeAll(Register.test, 0);
		this.writeAll(Register.decode, 0);
		this.writeAll(Register.scanLimit, ROWS_PER_PAGE - 1);
	}

	protected adjust({ contrast, on }: Look): void {
		this.writeAll(Register.intensity, contrast >> 4);
		this.writeAll(Register.on, Number(on));
	}

	protected sendRun(): void {
		const { flip, invert } = this.look;
		const count = this.width / 8;
		const rows = new Uint8Array(this.width);
		const words = new Uint8Array(2 * count);
		const toggle = invert ? 0xff : 0;
		packRows(rows, this.shown, 1, flip);
		for (let row = 0, next = 0; row < ROWS_PER_PAGE; row++) {
			words.fill(Register.firstRow + row);
			for (let at = 1; at < 2 * count; at += 2) words[at] = rows[next++] ^ toggle;
			this.link.send([], words);
		}
	}

	private writeAll(register: number, value: number): void {
		this.link.send(
			[],
			new Uint8Array(this.width / 4).map((_, at) => (at & 1 ? value : register)),
		);
	}
}
