// It works backwards through the data sheet's integer formulas (4.2.3). The driver has the others.

import { BoschChip } from "./bosch";
import type { Surroundings } from "./sensor-model";

/** Those for temperature and pressure are the worked example's in the BMP280's data sheet (3.12). */
// biome-ignore format: a table
export const EXAMPLE_TRIMMING = [27504, 26435, -1000, 36477, -10685, 3024, 2855, 140, -7, 15500, -14600, 6000];
const [H1, H2, H3, H4, H5, H6] = [75, 362, 9, 313, 50, 30];
const [HUMIDITY_CONTROL, CONTROL] = [0xf2, 0xf4];
const SKIPPED = 0x80000;

/** In 5,120ths of a degree. */
export function fineOf(raw: number): number {
	const [t1, t2, t3] = EXAMPLE_TRIMMING;
	const difference = (raw >> 4) - t1;
	const curve = Math.floor((Math.floor((difference * difference) / 2 ** 12) * t3) / 2 ** 14);
	return Math.floor((((raw >> 3) - 2 * t1) * t2) / 2 ** 11) + curve;
}

export function pascalsOf(raw: number, fine: number): number {
	const [p1, p2, p3, p4, p5, p6, p7, p8, p9] = EXAMPLE_TRIMMING.slice(3).map((value) =>
		BigInt(value),
	);
	const v = BigInt(fine - 128_000);
	const offset = v * v * p6 + ((v * p5) << 17n) + (p4 << 35n);
	const scale = (((1n << 47n) + ((v * v * p3) >> 8n) + ((v * p2) << 12n)) * p1) >> 33n;
	const p = (((BigInt(1_048_576 - raw) << 31n) - offset) * 3125n) / scale;
	const corrected = p + ((p9 * (p >> 13n) * (p >> 13n)) >> 25n) + ((p8 * p) >> 19n);
	return Number((corrected >> 8n) + (p7 << 4n)) / 256;
}

function humidityOf(raw: number, fine: number): number {
	const down = (value: number, bits: number): number => Math.floor(value / 2 ** bits);
	const v = fine - 76_800;
	const level = down(raw * 2 ** 14 - H4 * 2 ** 20 - H5 * v + 16_384, 15);
	const warmth = down(down(v * H6, 10) * (down(v * H3, 11) + 32_768), 10);
	const rough = level * down((warmth + 2_097_152) * H2 + 8192, 14);
	return (rough - down(down(down(rough, 15) ** 2, 7) * H1, 4)) / 2 ** 22;
}

/** The lowest raw value that is enough. */
function search(bits: number, isEnough: (raw: number) => boolean): number {
	let below = 0;
	for (let step = 1 << (bits - 1); step > 0; step >>= 1) if (!isEnough(below + step)) below += step;
	return below + 1;
}

export class Bme280 extends BoschChip {
	protected readonly controlRegister = CONTROL;
	protected readonly writable = [0xe0, HUMIDITY_CONTROL, CONTROL, 0xf5];
	#measuresHumidity = false;

	constructor(around: Surroundings) {
		super(around, 0x76, 0x60);
		this.putWords(0x88, EXAMPLE_TRIMMING);
		this.registers[0xa1] = H1;
		this.registers.set([H2, H2 >> 8, H3, H4 >> 4, (H4 & 15) | (H5 << 4), H5 >> 4, H6], 0xe1);
		this.#put(SKIPPED, SKIPPED, SKIPPED >> 4);
	}

	/** The control of humidity takes effect only when the other control is written (5.4.3). */
	protected start(): number {
		this.#measuresHumidity = (this.registers[HUMIDITY_CONTROL] & 7) !== 0;
		return 9.3;
	}

	protected finish(): void {
		const { celsius, hectopascals, humidity } = this.around.parts;
		const temperature = search(20, (raw) => fineOf(raw) >= 5120 * celsius);
		const fine = fineOf(temperature);
		const pressure = search(20, (raw) => pascalsOf(raw, fine) <= 100 * hectopascals);
		const wetness = search(16, (raw) => humidityOf(raw, fine) >= humidity);
		this.#put(pressure, temperature, this.#measuresHumidity ? wetness : SKIPPED >> 4);
	}

	#put(pressure: number, temperature: number, humidity: number): void {
		this.putRaw(0xf7, pressure);
		this.putRaw(0xfa, temperature);
		this.registers.set([humidity >> 8, humidity], 0xfd);
	}
}
