import { BoschChip } from "./bosch";
import type { Surroundings } from "./sensor-model";

/** The other trimming values are 0, which makes the data sheet's formulas (3.3) straight lines. */
const [T1, T2, P1, H1, H2] = [26_000, 26_200, 36_000, 800, 1000];
const [STATUS, GAS_WAIT, GAS_CONTROL, CONTROL] = [0x1d, 0x64, 0x71, 0x74];
const [NEW_DATA, RUN_GAS, GAS_IS_VALID] = [0x80, 0x10, 0x30];
/** The middle of range 6, which is 125 kΩ (3.4.1). */
const [GAS_RAW, GAS_RANGE] = [512, 6];

/** Bosch's BME680, in forced mode with its first heater setting. */
export class Bme680 extends BoschChip {
	protected readonly controlRegister = CONTROL;
	protected readonly writable = [
		0x5a,
		GAS_WAIT,
		0x70,
		GAS_CONTROL,
		0x72,
		0x73,
		CONTROL,
		0x75,
		0xe0,
	];

	constructor(around: Surroundings) {
		super(around, 0x77, 0x61);
		this.putWords(0xe9, [T1]);
		this.putWords(0x8a, [T2]);
		this.putWords(0x8e, [P1]);
		this.registers.set([H2 >> 4, (H2 << 4) | (H1 & 15), H1 >> 4], 0xe1);
	}

	protected start(): number {
		const wait = this.registers[GAS_WAIT];
		if ((this.registers[CONTROL] & 3) !== 1)
			this.around.violation("BME680: it has only forced mode");
		this.registers[STATUS] = 0;
		return 13 + (wait & 63) * 4 ** (wait >> 6);
	}

	protected finish(): void {
		const { celsius, hectopascals, humidity } = this.around.parts;
		const wetness = Math.round(16 * H1 + (2 ** 18 * humidity) / H2);
		const validity = this.registers[GAS_CONTROL] & RUN_GAS ? GAS_IS_VALID : 0;
		this.putRaw(0x1f, Math.round(2 ** 20 - (100 * hectopascals * P1) / 6250));
		this.putRaw(0x22, Math.round(2 ** 14 * ((5120 * celsius) / T2 + T1 / 1024)));
		this.registers.set([wetness >> 8, wetness], 0x25);
		this.registers.set([GAS_RAW >> 2, (GAS_RAW << 6) | validity | GAS_RANGE], 0x2a);
		this.registers[STATUS] = NEW_DATA;
	}
}
