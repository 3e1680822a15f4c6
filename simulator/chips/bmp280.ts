import { EXAMPLE_TRIMMING } from "./bme280";
import { RegisterChip } from "./i2c-chips";
import { addressOr, type Surroundings } from "./sensor-model";

/** It always holds the data sheet's worked example (3.12): 25.08 °C and 100,653 Pa. */
export class Bmp280 extends RegisterChip {
	readonly address: number;

	constructor(around: Surroundings) {
		super();
		this.address = addressOr(around, 0x76);
		this.registers.set(new Uint8Array(Uint16Array.from(EXAMPLE_TRIMMING).buffer), 0x88);
		this.registers[0xd0] = 0x58;
		for (const [index, raw] of [415_148, 519_888].entries()) {
			this.registers.set([raw >> 12, raw >> 4, raw << 4], 0xf7 + 3 * index);
		}
	}
}
