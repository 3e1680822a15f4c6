import { decodeUtf8, encodeUtf8 } from "./bytes";

/** Windows-1252 from 0x80 to 0x9f. Its other bytes are Latin-1. */
const WINDOWS_1252 = "€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ";
/** Arguments go on the engine's small stack. */
const UNITS_AT_A_TIME = 96;
/** Text that is converted is in RAM twice, beside its file. Past this, a RangeError is thrown. */
const MAX_CONVERTED_BYTES = 6144;

/** A file's text, from UTF-8 or UTF-16. Undefined if it is in neither. */
export function decodeUnicode(bytes: Uint8Array): string | undefined {
	const mark = (bytes[0] << 8) | bytes[1];
	const littleEndian = mark === 0xfffe || (bytes[0] !== 0 && bytes[1] === 0);
	const bigEndian = mark === 0xfeff || (bytes[0] === 0 && bytes[1] > 0);
	if (!littleEndian && !bigEndian) return decodeUtf8(bytes);
	if (bytes.length % 2 !== 0) return undefined;
	// Reversed as bytes and then as units, big-endian units come out little-endian.
	const own = bigEndian ? bytes.toReversed() : bytes.byteOffset % 2 ? bytes.slice() : bytes;
	const units = new Uint16Array(own.buffer, own.byteOffset, own.length / 2);
	const text = fromUnits(bigEndian ? units.reverse() : units);
	return text[0] === "\ufeff" ? text.slice(1) : text;
}

export function readWindows1252(bytes: Uint8Array): string {
	return fromUnits(bytes, (piece) =>
		piece.replace(/[\u0080-\u009f]/g, (c) => WINDOWS_1252[c.charCodeAt(0) - 0x80]),
	);
}

/** Throws if the text looks like UTF-8 with a stray byte, or like another script's code page. */
export function decodeWindows1252(bytes: Uint8Array): string {
	const text = readWindows1252(bytes);
	const [garbled] = /[ÂÃÐÑ][\u00a0-\u00bf]|[\u00a1-\u00ff]{5}/.exec(text) ?? [];
	if (garbled)
		throw new Error(`"${garbled}" shows an encoding that cannot be read: save the file as UTF-8`);
	return text;
}

/** The text with these UTF-16 units, of which `convert` sees a few at a time. */
export function fromUnits(
	units: Uint8Array | Uint16Array,
	convert = (piece: string): string => piece,
): string {
	const pieces: string[] = [];
	let length = 0;
	for (let start = 0, end = 0; start < units.length; start = end) {
		end = start + UNITS_AT_A_TIME;
		// A surrogate pair stays together.
		if ((units[end] & 0xfc00) === 0xdc00) end++;
		const piece = convert(
			String.fromCharCode.apply(null, units.subarray(start, end) as unknown as number[]),
		);
		length += encodeUtf8(piece).length;
		if (length > MAX_CONVERTED_BYTES)
			throw new RangeError(
				`the file has over ${MAX_CONVERTED_BYTES} bytes of text: shorten it, or save it as UTF-8`,
			);
		pieces.push(piece);
	}
	return pieces.join("");
}

/** Text if the bytes are plain text, and otherwise their hex. */
export function textOrHex(bytes: Uint8Array): string {
	const text = decodeUtf8(bytes);
	return text === undefined || hasControls(text.replace(/[\t\r\n]/g, "")) ? bytes.toHex() : text;
}

// These two name what is unwanted. To XS, an emoji is one character above \uffff.
export function hasControls(text: string): boolean {
	// biome-ignore lint/suspicious/noControlCharactersInRegex: it looks for them
	return /[\x00-\x1f\x7f-\x9f]/.test(text);
}

/** Without the control characters, which a terminal would obey. */
export function oneLine(text: string): string {
	// biome-ignore lint/suspicious/noControlCharactersInRegex: it looks for them
	return text.replace(/[\x00-\x1f\x7f-\x9f]{1,64}/g, " ");
}

/** A CSV field that a spreadsheet shows as text, and never takes for a formula. */
export function csvField(text: string): string {
	const safe = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
	return /[",;\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export function twoDigits(value: number): string {
	return `${value}`.padStart(2, "0");
}

/** "1 join", "2 joins". */
export function counted(count: number, noun: string): string {
	return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Whether it has from one to `most` characters, all from `allowed`. XS compiles a pattern at each use, which costs more. */
export function consistsOf(text: string, allowed: string, most: number): boolean {
	const { length } = text;
	if (length === 0 || length > most) return false;
	for (let at = 0; at < length; at++) if (!allowed.includes(text[at])) return false;
	return true;
}
