// The data lines of IEC 62056-21, such as 1-0:1.8.0*255(004711.12345678*kWh).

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

const ENERGY_CODES = Object.freeze(["1.8.0", "1.8.1", "1.8.2", "2.8.0", "2.8.1", "2.8.2"]);
/** Of the total and each phase: the signed power, the import and the export. */
// biome-ignore format: a table
const POWER_CODES = Object.freeze([
	["16.7.0", "1.7.0", "2.7.0"], ["36.7.0", "21.7.0", "22.7.0"],
	["56.7.0", "41.7.0", "42.7.0"], ["76.7.0", "61.7.0", "62.7.0"],
], true);

/** Gathers one telegram's values. */
export class ObisValues {
	/** How the values are written, with every digit as 9. It changes if a byte of one is lost. */
	shape = "";
	readonly #values = new Map<string, number>();

	/** Returns false for a line that cannot be part of a whole telegram. */
	add(line: string): boolean {
		const match =
			/^(?:(?:(\d{1,8})-\d{1,8}:)?([\dA-Z]{1,8}(?:\.[\dA-Z]{1,8}){1,2})(?:[*.&](\d{1,8}))?)?\(/.exec(
				line,
			);
		if (!match || !line.endsWith(")")) return line === "";
		const [lead, medium = "1", short = "", period = "255"] = match;
		const values = line.slice(lead.length, -1).split(")(");
		if (values.some((value) => /[()]/.test(value))) return false;
		const [text] = values;
		const code = /^\d+\.\d+$/.test(short) ? `${short}.0` : short;
		const isEnergy = ENERGY_CODES.includes(code);
		// Other periods are past bills, and other media are gas and water.
		if (
			medium !== "1" ||
			period !== "255" ||
			!(isEnergy || POWER_CODES.some((codes) => codes.includes(code)))
		)
			return true;
		const value = parseValue(text, isEnergy);
		if (value === undefined || this.#values.has(code)) return false;
		this.#values.set(code, value);
		this.shape += `${code}=${text.replace(/\d/g, "9")} `;
		return true;
	}

	/** Undefined without the imported energy. */
	reading(): Reading | undefined {
		const [imported, exported] = [this.energy("1.8"), this.energy("2.8")];
		const [total, ...phases] = POWER_CODES.map(([signed, drawn, fed]) => {
			const [watts, fedWatts = 0] = [this.#values.get(drawn), this.#values.get(fed)];
			return this.#values.get(signed) ?? (watts === undefined ? undefined : watts - fedWatts);
		});
		const whole = phases.includes(undefined) ? undefined : (phases as [number, number, number]);
		const sum = whole && whole[0] + whole[1] + whole[2];
		return imported === undefined
			? undefined
			: { imported, exported, total: total ?? sum, phases: whole };
	}

	/** A meter with two tariffs may give no sum. */
	private energy(group: string): number | undefined {
		const [sum, first, second = 0] = [0, 1, 2].map((tariff) =>
			this.#values.get(`${group}.${tariff}`),
		);
		return sum ?? (first === undefined ? undefined : first + second);
	}
}

/** By digits, since 4711.123 times 1,000 is not 4,711,123 in floating point. */
function parseValue(text: string, isEnergy: boolean): number | undefined {
	const match = /^ {0,16}([+-]?) {0,16}(\d{1,12})(?:[.,](\d{1,16}))? ?(?:\*? ?(k?)(Wh?))?$/i.exec(
		text,
	);
	if (!match) return undefined;
	// Old meters give kWh without a unit.
	const [, sign, whole, fraction = "", kilo = "k", unit = "wh"] = match;
	if (unit.toLowerCase() !== (isEnergy ? "wh" : "w") || (isEnergy && sign === "-"))
		return undefined;
	const shift = kilo ? 3 : 0;
	const digits = fraction.padEnd(shift + 1, "0");
	const value =
		Number(whole + digits.slice(0, shift)) + (!isEnergy && digits[shift] >= "5" ? 1 : 0);
	return sign === "-" ? 0 - value : value;
}
