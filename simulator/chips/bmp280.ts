import { RegisterChip } from "./i2c-chips";

/** It always holds the data sheet's worked example (3.12): 25.08 °C and 100,653 Pa. */
export class Bmp280 extends RegisterChip {
	readonly address = 0x76;

	constructor() {
		super();
		// biome-ignore format: a table
		const trimming = [27504, 26435, -1000, 36477, -10685, 3024, 2855, 140, -7, 15500, -14600, 6000];
		this.registers.set(new Uint8Array(Uint16Array.from(trimming).buffer), 0x88);
		this.registers[0xd0] = 0x58;
		for (const [index, raw] of [415_148, 519_888].entries()) {
			this.registers.set([raw >> 12, raw >> 4, raw << 4], 0xf7 + 3 * index);
		}
	}
}
