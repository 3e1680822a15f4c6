import type { Random } from "../random";

/** The share of seconds in which each is switched on, its mean seconds on, its watts and phase. */
const APPLIANCES = [
	{ starts: 1 / 1800, seconds: 700, watts: 90, phase: 0 },
	{ starts: 1 / 9000, seconds: 180, watts: 2000, phase: 1 },
	{ starts: 1 / 20_000, seconds: 1500, watts: 2400, phase: 2 },
	{ starts: 1 / 5000, seconds: 2400, watts: 140, phase: 1 },
] as const;
const STANDBY_WATTS = [85, 40, 25];
const NOISE_WATTS = 12;

/** An invented household: a standby load with noise, and appliances that come and go. */
export class Household {
	wattHours: number;
	phases = [...STANDBY_WATTS];
	readonly #random: Random;
	readonly #on = APPLIANCES.map(() => false);

	constructor(random: Random) {
		this.#random = random;
		this.wattHours = 4_000_000 + random.below(1_000_000);
	}

	get watts(): number {
		return this.phases[0] + this.phases[1] + this.phases[2];
	}

	advance(seconds: number): void {
		const random = this.#random;
		this.phases = STANDBY_WATTS.map((watts) => watts + random.below(NOISE_WATTS));
		for (const [index, appliance] of APPLIANCES.entries()) {
			const chance = this.#on[index] ? 1 / appliance.seconds : appliance.starts;
			if (random.fraction() < chance * seconds) this.#on[index] = !this.#on[index];
			if (this.#on[index]) this.phases[appliance.phase] += appliance.watts;
		}
		this.wattHours += (this.watts * seconds) / 3600;
	}

	/** IEC 62056-21 mode D, as a three-phase meter sends it. */
	telegram(): string {
		const power = (code: string, watts: number): string =>
			`1-0:${code}*255(${watts.toFixed(2).padStart(9, "0")}*W)`;
		const energy = (Math.floor(this.wattHours * 1000) / 1e6).toFixed(6).padStart(13, "0");
		return [
			"/SIM5HOUSEHOLD",
			"",
			`1-0:1.8.0*255(${energy}*kWh)`,
			power("16.7.0", this.watts),
			...["36.7.0", "56.7.0", "76.7.0"].map((code, phase) => power(code, this.phases[phase])),
			"!",
			"",
		].join("\r\n");
	}
}

/** The bytes of 7E1 text, as a port that is set to 8N1 reads them. */
export function withParity(text: string): Uint8Array {
	return Buffer.from(text, "latin1").map((byte) => {
		let parity = 0;
		for (let bits = byte; bits > 0; bits >>= 1) parity ^= bits & 1;
		return byte | (parity << 7);
	});
}
