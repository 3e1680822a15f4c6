// A telegram's values by their OBIS codes (IEC 62056-61), whichever protocol brought them.

export interface Reading {
	/** Whole Wh, rounded down. */
	readonly imported: number;
	readonly exported: number | undefined;
	/** Whole W; negative while exporting. */
	readonly total: number | undefined;
	readonly phases: readonly [number, number, number] | undefined;
	/** The energy fed in, as `exported` but in kWh. */
	readonly eOut?: number;
	/** In m³, from meters that report through the electricity meter. */
	readonly gas?: number;
	readonly water?: number;
}

/** What one telegram holds, which need not include the energy. */
export type Values = Partial<Reading>;

/** The groups A to F of a code. */
export type ObisCode = ArrayLike<number>;

export type Unit = "W" | "Wh";

interface Register {
	/** In thousandths of its unit. NaN if it was there and could not be read. */
	readonly value: number;
	/** Of two with one code, the lower rank counts. */
	readonly rank: number;
}

const ELECTRICITY = 1;
const UNUSED = 255;
const MAX_TARIFF = 63;
/** Group C. Each phase has the same quantities, 20 further on than the last. */
const Quantity = Object.freeze({ drawn: 1, fed: 2, absolute: 15, net: 16 });
const QUANTITIES = Object.freeze(Object.values(Quantity) as number[]);
const PHASE_STRIDE = 20;
/** Group D. */
const INSTANT = 7;
const INTEGRAL = 8;

/** The unit of a code that is needed. Other media are gas and heat, and other periods past bills. */
export function unitOf(code: ObisCode): Unit | undefined {
	const quantity = code[2];
	const tariff = code[4] % UNUSED;
	if (code[0] !== ELECTRICITY || code[5] % UNUSED !== 0) return undefined;
	if (!QUANTITIES.includes(quantity % PHASE_STRIDE)) return undefined;
	if (code[3] === INSTANT) return quantity < 4 * PHASE_STRIDE && tariff === 0 ? "W" : undefined;
	return code[3] === INTEGRAL && quantity < Quantity.net && tariff <= MAX_TARIFF ? "Wh" : undefined;
}

/** Holds at most 208 values, since it takes only the codes that `unitOf` knows. */
export class Registers {
	readonly #powers = new Map<number, Register>();
	/** By quantity, and then by tariff. */
	readonly #energies = new Map<number, Map<number, Register>>();

	/** `thousandths` are of the code's unit. */
	set(code: ObisCode, thousandths: number): void {
		// Some meters mark the present with period 0, which on others is a past bill.
		const register = { value: thousandths, rank: code[1] + (code[5] === UNUSED ? 0 : 256) };
		if (code[3] === INSTANT) {
			keepBetter(this.#powers, code[2], register);
			return;
		}
		const tariffs = this.#energies.get(code[2]) ?? new Map<number, Register>();
		this.#energies.set(code[2], tariffs);
		keepBetter(tariffs, code[4] % UNUSED, register);
	}

	/** As SML and DLMS give a value: times ten to the `scaler`, with a unit's number from IEC 62056-62. */
	setScaled(code: ObisCode, value: number, scaler: number, unitNumber?: number): void {
		const unit = unitOf(code);
		if (!unit) return;
		const fits = unitNumber === undefined || unitNumber === (unit === "W" ? 27 : 30);
		this.set(code, fits ? Number(`${value}e${scaler + 3}`) : Number.NaN);
	}

	/** Whether the power fed in is above zero, if the telegram says. */
	get isFeeding(): boolean | undefined {
		const fed = this.#powers.get(Quantity.fed);
		return fed && fed.value > 0;
	}

	values(): Values {
		const exported = this.energy(Quantity.fed);
		// An absolute value has no direction, so it serves only where nothing was ever fed in.
		const isOneWay = !exported;
		const hasDrawn = this.#energies.has(Quantity.drawn) || !isOneWay;
		const imported = this.energy(hasDrawn ? Quantity.drawn : Quantity.absolute);
		const first = this.power(1, isOneWay);
		const second = this.power(2, isOneWay);
		const third = this.power(3, isOneWay);
		const sum = (first ?? Number.NaN) + (second ?? Number.NaN) + (third ?? Number.NaN);
		const isSinglePhase = second === undefined && third === undefined;
		const total = this.power(0, isOneWay) ?? (isSinglePhase ? first : sum);
		return {
			imported,
			exported,
			total: Number.isFinite(total) ? toWatts(total) : undefined,
			phases: Number.isFinite(sum) ? [toWatts(first), toWatts(second), toWatts(third)] : undefined,
		};
	}

	/** Phase 0 is the total. */
	private power(phase: number, isOneWay: boolean): number | undefined {
		const powers = this.#powers;
		const base = phase * PHASE_STRIDE;
		const net = powers.get(base + Quantity.net);
		if (net) return net.value;
		const drawn = powers.get(base + Quantity.drawn);
		if (drawn) return drawn.value - Math.abs(powers.get(base + Quantity.fed)?.value ?? 0);
		return isOneWay ? powers.get(base + Quantity.absolute)?.value : undefined;
	}

	/** Tariff 0 is the meter's own sum, which not every meter gives. */
	private energy(quantity: number): number | undefined {
		const tariffs = this.#energies.get(quantity);
		if (!tariffs) return undefined;
		let best = Number.POSITIVE_INFINITY;
		let sum = 0;
		for (const { value, rank } of tariffs.values()) {
			if (rank < best) sum = 0;
			best = Math.min(best, rank);
			if (rank === best) sum += value;
		}
		const own = tariffs.get(0);
		const wattHours = Math.floor((own?.rank === best ? own.value : sum) / 1000);
		// Some meters count what is fed in downwards.
		const counted = quantity === Quantity.fed ? Math.abs(wattHours) : wattHours;
		return Number.isSafeInteger(counted) && counted >= 0 ? counted : undefined;
	}
}

function keepBetter(registers: Map<number, Register>, key: number, register: Register): void {
	const former = registers.get(key);
	if (!former || register.rank < former.rank) registers.set(key, register);
}

function toWatts(milliwatts = 0): number {
	const watts = Math.round(Math.abs(milliwatts) / 1000);
	return milliwatts < 0 ? 0 - watts : watts;
}
