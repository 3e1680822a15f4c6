import { encodeUtf8 } from "signalbox/system/bytes";

/** What the page, the console and the docs are told about a setting. */
export interface FieldInfo {
	readonly label: string;
	readonly help: string;
	/** Written, never read back. */
	readonly secret?: boolean;
}

/** `parse` reads its limits from `this`: a closure over them could not stay in flash. */
export interface Field<T> extends FieldInfo {
	readonly kind: "text" | "hex" | "integer" | "choice" | "boolean";
	readonly initial: T;
	/** The value to store, or an Error that says what is wrong with the input. */
	parse(input: unknown): T | Error;
}

interface TextRules {
	readonly maxBytes: number;
	/** For text that is not empty. */
	readonly minBytes?: number;
	/** Says what else is wrong with the text, if anything. */
	check?(text: string): string | undefined;
}

/** Kept byte for byte, spaces included. Limits count UTF-8 bytes. */
export function textField(info: FieldInfo & TextRules): Field<string> & TextRules {
	return {
		...info,
		kind: "text",
		initial: "",
		parse(input) {
			if (typeof input !== "string") return new Error("must be text");
			// The SDK hands text to C as zero-terminated UTF-8.
			if (input.includes("\0")) return new Error("must not contain a zero byte");
			const { length } = encodeUtf8(input);
			if (length > this.maxBytes) {
				return new Error(`is ${length} bytes long; the most is ${this.maxBytes}`);
			}
			if (length > 0 && length < (this.minBytes ?? 0)) {
				return new Error(`is ${length} bytes long; the least is ${this.minBytes}`);
			}
			const complaint = this.check?.(input);
			return complaint === undefined ? input : new Error(complaint);
		},
	};
}

/** Stored as lower-case hex, or empty. Takes the spellings that consoles and sketches use. */
export function hexField(
	info: FieldInfo & { bytes: number; initial?: string },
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

function hexDigits(input: string): string {
	const text = input.toLowerCase();
	const list = /\{([^}]*)\}/.exec(text)?.[1] ?? text;
	const groups = list.split(/[\s:,-]+/).filter((group) => group !== "");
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
			const value =
				typeof input === "string" && /^\s*-?\d+\s*$/.test(input) ? Number(input) : input;
			const whole = typeof value === "number" && Number.isInteger(value);
			if (whole && value >= this.min && value <= this.max) return value;
			return new Error(`must be a whole number from ${this.min} to ${this.max}`);
		},
	};
}

/** Any letter case is accepted. An empty choice stands for "none". */
export function choiceField<T extends string>(
	info: FieldInfo & { choices: readonly T[]; initial: NoInfer<T> },
): Field<T> & { choices: readonly T[] } {
	return {
		...info,
		kind: "choice",
		parse(input) {
			const wanted = typeof input === "string" ? input.trim().toLowerCase() : undefined;
			const choice = this.choices.find((name) => name.toLowerCase() === wanted);
			return choice ?? new Error(`must be one of ${this.choices.filter(Boolean).join(", ")}`);
		},
	};
}
