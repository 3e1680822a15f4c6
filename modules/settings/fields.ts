import { encodeUtf8 } from "signalbox/system/bytes";
import { hashPassword } from "signalbox/system/password";

/** What the page, the console and the docs are told about a setting. */
export interface FieldInfo {
	readonly label: string;
	readonly help: string;
	/** Written, never read back. */
	readonly secret?: boolean;
	/** The page shows it only while each of these settings has one of these values. */
	readonly showIf?: Readonly<Record<string, readonly unknown[]>>;
	/** The page folds it away, or with "hidden" leaves it to a view of its own. */
	readonly place?: "advanced" | "hidden";
}

/** `parse` reads its limits from `this`: a closure over them could not stay in flash. */
export interface Field<T> extends FieldInfo {
	readonly kind:
		| "text"
		| "password"
		| "hex"
		| "integer"
		| "number"
		| "frequency"
		| "pin"
		| "choice"
		| "boolean";
	readonly initial: T;
	/** The value to store, or an Error that says what is wrong with the input. */
	parse(input: unknown): T | Error;
	/** Says why a value that is allowed may not be what the owner means. */
	warn?(value: T): string | undefined;
}

interface TextRules {
	readonly maxBytes: number;
	readonly initial?: string;
	/** The page gives it a box of several lines. */
	readonly multiline?: boolean;
	/** For text that is not empty. */
	readonly minBytes?: number;
	/** Says what else is wrong with the text, if anything. */
	check?(text: string): string | undefined;
	warn?(text: string): string | undefined;
}

/** Kept byte for byte, spaces included. Limits count UTF-8 bytes. */
export function textField(info: FieldInfo & TextRules): Field<string> & TextRules {
	return {
		initial: "",
		...info,
		kind: "text",
		parse(input) {
			return parseText(this, input);
		},
	};
}

/** Stored as a salted hash, and left out of every backup. */
export function passwordField(info: FieldInfo & TextRules): Field<string> & TextRules {
	return {
		...info,
		initial: "",
		kind: "password",
		secret: true,
		parse(input) {
			const text = parseText(this, input);
			return text instanceof Error || text === "" ? text : hashPassword(text);
		},
	};
}

function parseText(rules: TextRules, input: unknown): string | Error {
	if (typeof input !== "string") return new Error("must be text");
	// The SDK hands text to C as zero-terminated UTF-8.
	if (input.includes("\0")) return new Error("must not contain a zero byte");
	if (!input.isWellFormed()) return new Error("holds half of a character");
	const { length } = encodeUtf8(input);
	if (length > rules.maxBytes)
		return new Error(`is ${length} bytes long; the most is ${rules.maxBytes}`);
	if (length > 0 && length < (rules.minBytes ?? 0)) {
		return new Error(`is ${length} bytes long; the least is ${rules.minBytes}`);
	}
	const complaint = rules.check?.(input);
	return complaint === undefined ? input : new Error(complaint);
}

/** Stored as lower-case hex, or empty. Takes the spellings that consoles and sketches use. */
export function hexField(
	info: FieldInfo & {
		bytes: number;
		initial?: string /** The page offers a random one. */;
		random?: boolean;
	},
): Field<string> & { bytes: number } {
	return {
		initial: "",
		...info,
		kind: "hex",
		parse(input) {
			if (typeof input !== "string") return new Error("must be text with hex digits");
			const digits = hexDigits(input);
			if (/[^0-9a-f]/.test(digits)) return new Error("may hold only the digits 0-9 and a-f");
			if (digits.length !== 0 && digits.length !== this.bytes * 2) {
				return new Error(`has ${digits.length} hex digits; it needs ${this.bytes * 2}`);
			}
			return digits;
		},
	};
}

export function hexDigits(input: string): string {
	// Most are plain digits already, and XS takes long to compile the patterns below.
	if (input === "" || !/[^\da-f]/.test(input)) return input;
	// The Things Stack names a device "eui-" and its DevEUI.
	const text = input.trim().toLowerCase().replace(/^eui-/, "");
	// Braces come first, since a sketch has brackets before its list: `u1_t DEVEUI[8] = { … }`.
	const open = text.includes("{") ? text.indexOf("{") : text.lastIndexOf("[");
	const close = text.indexOf(text[open] === "{" ? "}" : "]", open);
	const list = open >= 0 && close > open ? text.slice(open + 1, close) : text;
	const groups = list.split(/[\s:,-]{1,32}/).filter((group) => group !== "");
	// A C array may drop leading zeros, as in 0x1.
	return groups
		.map((group) => (/^0x./.test(group) ? group.slice(2).padStart(2, "0") : group))
		.join("");
}

export function integerField(
	info: FieldInfo & { min: number; max: number; initial: number; unit?: string },
): Field<number> & { min: number; max: number } {
	return {
		...info,
		kind: "integer",
		parse(input) {
			return parseInteger(input, this.min, this.max);
		},
	};
}

function parseInteger(input: unknown, min: number, max: number): number | Error {
	const isDigits =
		typeof input === "string" && /^(?:-?\d{1,32}|0x[\da-f]{1,32})$/i.test(input.trim());
	const value = isDigits ? Number(input) : input;
	if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max)
		return value;
	return new Error(`must be a whole number from ${min} to ${max}`);
}

const LARGEST_NUMBER = 1e9;

/** Takes a decimal point or a decimal comma. */
export function numberField(info: FieldInfo & { initial: number; unit?: string }): Field<number> {
	return { ...info, kind: "number", parse: parseNumber };
}

function parseNumber(input: unknown): number | Error {
	const text = typeof input === "string" ? input.trim().replace(",", ".").replace("−", "-") : "";
	const value = /^[+-]?(?:\d{1,32}\.?|\d{0,32}\.\d{1,32})$/.test(text) ? Number(text) : input;
	return typeof value === "number" && Math.abs(value) <= LARGEST_NUMBER
		? value
		: new Error("must be a number of nine digits at most, such as 0.25");
}

export const NO_PIN = -1;

/** A GPIO number, or NO_PIN. Whether the board has it free is for a cross-check to say. */
export function pinField(
	info: FieldInfo & { output?: boolean },
): Field<number> & { output?: boolean } {
	return {
		...info,
		kind: "pin",
		initial: NO_PIN,
		parse: (input) => (input === "" ? NO_PIN : parseInteger(input, NO_PIN, 48)),
	};
}

/** Stored in Hz; 0 stands for the region's own. Takes MHz with a point or a comma, kHz or Hz. */
export function frequencyField(info: FieldInfo): Field<number> {
	return { ...info, kind: "frequency", initial: 0, parse: parseFrequency };
}

function parseFrequency(input: unknown): number | Error {
	const text =
		typeof input === "string" || typeof input === "number" ? `${input}`.replace(/\s/g, "") : "?";
	const match = /^(\d{1,32}(?:[.,]\d{1,32})?|\d{3}(?:[.,']\d{3}){2})([km]?hz)?$/i.exec(text || "0");
	if (!match) return new Error("must be a frequency, such as 868.1 or 868100000");
	const isGrouped = /\D\d+\D/.test(match[1]);
	const value = Number(isGrouped ? match[1].replace(/\D/g, "") : match[1].replace(",", "."));
	// The radios' range spans less than a factor of 1,000, so the size tells the unit.
	const unit = match[2]?.[0].toLowerCase();
	const scales = unit ? [{ h: 1, k: 1e3, m: 1e6 }[unit] as number] : [1, 1e3, 1e6];
	const hertz = scales
		.map((scale) => Math.round(value * scale))
		.find((hz) => hz >= 137e6 && hz <= 1020e6);
	return value === 0 ? 0 : (hertz ?? new Error("must be from 137 to 1020 MHz"));
}

export function booleanField(info: FieldInfo & { initial: boolean }): Field<boolean> {
	return {
		...info,
		kind: "boolean",
		parse(input) {
			const word = typeof input === "object" ? "" : String(input).trim().toLowerCase();
			if (["true", "on", "yes", "1"].includes(word)) return true;
			return ["false", "off", "no", "0"].includes(word)
				? false
				: new Error("must be true or false");
		},
	};
}

/** Any letter case is accepted. An empty choice stands for "none". */
export function choiceField<const T extends string>(
	info: FieldInfo & {
		choices: readonly T[];
		/** What the page calls each choice. */
		titles?: readonly string[];
		initial: NoInfer<T>;
	},
): Field<T> & { choices: readonly T[] } {
	return {
		...info,
		kind: "choice",
		parse(input) {
			const wanted = typeof input === "object" ? undefined : String(input).trim().toLowerCase();
			const choice = this.choices.find((name) => name.toLowerCase() === wanted);
			return choice ?? new Error(`must be one of ${this.choices.filter(Boolean).join(", ")}`);
		},
	};
}
