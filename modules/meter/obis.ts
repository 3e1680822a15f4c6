// The data sets of IEC 62056-21 and P1, such as 1-0:1.8.0*255(004711.12345678*kWh).

import {
	type ObisCode,
	type Reading,
	Registers,
	type Unit,
	unitOf,
	type Values,
} from "./registers";

export type { Reading } from "./registers";

/** Another meter, on one of the electricity meter's M-Bus channels. */
interface Channel {
	type?: number;
	volume?: number;
}

/** M-Bus device types (EN 13757-3). */
const GAS = 3;
const WATER = 7;
const MBUS_QUANTITY = 24;
const MAX_CHANNEL = 8;
/** The values that make up a shape. A meter that has more is compared by these. */
const MAX_SHAPE_LENGTH = 600;

/** XS takes longer to compile these than to read a line with them, so a parser keeps one set for all its telegrams. */
export class ObisPatterns {
	/** Groups A, B, E and F may be left out. */
	readonly code =
		/^(?:(?:(\d{1,3})-)?(\d{1,3}):)?(\d{1,3})\.(\d{1,3})(?:\.(\d{1,3}))?(?:[*.&](\d{1,3}))?$/;
	readonly value =
		/^ {0,16}([+-]?) {0,16}(\d{1,16})(?:[.,](\d{0,16}))? {0,4}(?:\*? {0,4}([kKM]?)([Ww][Hh]?) {0,4})?$/;
	readonly timeStamp = /^\d{12}[SW]$/;
}

/** Gathers one telegram's values. */
export class ObisValues {
	/** How the values are written, with every digit as 9. It changes if a byte of one is lost. */
	shape = "";
	/** Whether any data set had a well-formed code, needed or not. */
	hasCodes = false;
	/** Whether a needed value could not be read, or an address was none. */
	isOdd = false;
	readonly #patterns: ObisPatterns;
	readonly #registers = new Registers();
	readonly #channels: Channel[] = [];
	/** The code whose value is still to come. */
	#code: ObisCode | undefined;
	/** DSMR 2.2 and 3 give the unit of a volume first, and the number on the next line. */
	#hasVolumeUnit = false;

	constructor(patterns = new ObisPatterns()) {
		this.#patterns = patterns;
	}

	/** Returns false for a line that is not made of data sets. */
	add(line: string): boolean {
		const sets = line.split(")");
		if (sets.pop() !== "" || sets.some((set) => set.split("(").length !== 2)) return false;
		for (const set of sets) this.addSet(...(set.split("(") as [string, string]));
		return true;
	}

	/** A value with an empty address belongs to the address before it. */
	addSet(address: string, text: string): void {
		if (address !== "") {
			this.#code = parseCode(address, this.#patterns);
			this.#hasVolumeUnit = false;
			if (this.#code) this.hasCodes = true;
			// Codes with letters, such as F.F, are sound and never needed.
			else this.isOdd ||= !/[A-Z]/.test(address);
		}
		const code = this.#code;
		if (!code) return;
		const unit = unitOf(code);
		if (unit) this.addElectricity(code, unit, text);
		else if (code[0] === 0 && code[2] === MBUS_QUANTITY && code[1] <= MAX_CHANNEL)
			this.addMbus(code, text);
		else this.#code = undefined;
	}

	values(): Values {
		// A channel that names no type is gas, which was all that early meters had.
		const volumeOf = (wanted: number): number | undefined =>
			this.#channels.find((each) => each?.volume !== undefined && (each.type ?? GAS) === wanted)
				?.volume;
		return { ...this.#registers.values(), gas: volumeOf(GAS), water: volumeOf(WATER) };
	}

	/** Undefined without the imported energy. */
	reading(): Reading | undefined {
		const values = this.values();
		return values.imported === undefined ? undefined : (values as Reading);
	}

	private addElectricity(code: ObisCode, unit: Unit, text: string): void {
		// A time stamp may come before the value.
		if (this.#patterns.timeStamp.test(text)) return;
		const value = parseValue(text, unit, this.#patterns);
		this.isOdd ||= Number.isNaN(value);
		this.#registers.set(code, value);
		this.finishSet(code, text);
	}

	private addMbus(code: ObisCode, text: string): void {
		this.#channels[code[1]] ??= {};
		const channel = this.#channels[code[1]];
		if (code[3] === 1) {
			channel.type = Number(text);
			this.finishSet(code, `type ${"x".repeat(channel.type & 15)}`);
		} else if (code[3] === 2 || code[3] === 3) {
			const match = /^(\d{1,9}(?:\.\d{1,6})?)(\*m3)?$/i.exec(text);
			this.#hasVolumeUnit ||= text === "m3";
			if (!match || !(match[2] || this.#hasVolumeUnit)) return;
			channel.volume ??= Number(match[1]);
			this.finishSet(code, text);
		}
	}

	private finishSet(code: ObisCode, text: string): void {
		this.#code = undefined;
		if (this.shape.length < MAX_SHAPE_LENGTH)
			this.shape += `${code[2]}.${code[3]}.${code[4]}=${text.replace(/\d/g, "9")} `;
	}
}

function parseCode(address: string, patterns: ObisPatterns): ObisCode | undefined {
	const match = patterns.code.exec(address);
	if (!match) return undefined;
	return [
		+(match[1] ?? 1),
		+(match[2] ?? 0),
		+match[3],
		+match[4],
		+(match[5] ?? 0),
		+(match[6] ?? 255),
	];
}

/** In thousandths, or NaN. It goes by an exponent, since 4711.123 times 1,000 is not 4,711,123 in floating point. */
function parseValue(text: string, unit: Unit, patterns: ObisPatterns): number {
	const match = patterns.value.exec(text);
	// Old meters give kWh without a unit.
	if (!match || (match[5] ?? "Wh").length !== unit.length) return Number.NaN;
	const prefix = match[4] ?? "k";
	const exponent = prefix === "" ? 3 : prefix === "M" ? 9 : 6;
	return Number(`${match[1]}${match[2]}.${match[3] ?? ""}0e${exponent}`);
}
