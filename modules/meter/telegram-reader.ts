import { decodeUtf8 } from "signalbox/system/bytes";
import { LineReader } from "signalbox/system/line-reader";
import { ObisValues, type Reading } from "./obis";

interface Telegram {
	readonly values: ObisValues;
	/** It is 7E1, read as 8N1. */
	readonly hasParity: boolean;
	crc: number;
	lines: number;
}

interface Checked {
	readonly reading: Reading;
	readonly shape: string;
	readonly time: number;
}

const MAX_LINE_BYTES = 320;
const MAX_LINES = 128;
const SLASH = 0x2f;
const SLASH_WITH_PARITY = 0xaf;
const EXCLAMATION_MARK = 0x21;
/** No household draws more, so a larger rise in the energy is in doubt. */
const MAX_WATTS = 100_000;
/** The last eight bytes of SML's start sequence. */
const SML_START = "1b1b1b1b01010101";

function parityOf(byte: number): number {
	return (0x6996 >> ((byte ^ (byte >> 4)) & 15)) & 1;
}

/**
 * Reads IEC 62056-21 telegrams. Parity does not show a lost byte, so a telegram without a CRC counts
 * only if it agrees with the one before it, in its layout and its energy.
 */
export class TelegramReader {
	readonly counts = { read: 0, damaged: 0, unconfirmed: 0 };
	/** The meter speaks the binary SML, which is not read. */
	isSml = false;
	readonly #now: () => number;
	readonly #onReading: (reading: Reading) => void;
	readonly #lines = new LineReader(MAX_LINE_BYTES, (line) => this.take(line));
	#telegram: Telegram | undefined;
	#accepted: Checked | undefined;
	#candidate: Checked | undefined;
	#tail = "";

	constructor(now: () => number, onReading: (reading: Reading) => void) {
		this.#now = now;
		this.#onReading = onReading;
	}

	push(bytes: Uint8Array): void {
		const hex = this.#tail + bytes.toHex();
		this.isSml ||= hex.includes(SML_START);
		this.#tail = hex.slice(-SML_START.length);
		this.#lines.push(bytes);
	}

	private take(raw: Uint8Array | undefined): void {
		// Noise, or the last telegram's check character, may come before the slash.
		const start = this.#telegram ? 0 : (raw?.findIndex((byte) => (byte & 0x7f) === SLASH) ?? -1);
		const line = raw?.subarray(Math.max(0, start));
		if (line && (line[0] === SLASH || line[0] === SLASH_WITH_PARITY)) {
			this.drop();
			this.#telegram = {
				values: new ObisValues(),
				hasParity: line[0] === SLASH_WITH_PARITY,
				crc: 0,
				lines: 0,
			};
		}
		const telegram = this.#telegram;
		if (!telegram) return;
		const text = line && decode(line, telegram);
		if (text === undefined || ++telegram.lines > MAX_LINES) this.drop();
		else if (text[0] === "!") this.finish(telegram, text.slice(1));
		else if (telegram.lines > 1 && !telegram.values.add(text)) this.drop();
	}

	private drop(): void {
		if (this.#telegram) this.counts.damaged++;
		this.#telegram = undefined;
	}

	private finish({ values, crc }: Telegram, checksum: string): void {
		const reading = values.reading();
		if (
			!reading ||
			(checksum !== "" &&
				!(/^[\da-f]{1,4}$/i.test(checksum) && Number.parseInt(checksum, 16) === crc))
		) {
			this.drop();
			return;
		}
		this.#telegram = undefined;
		const { total = 0, phases = [total, 0, 0] } = reading;
		const addsUp = Math.abs(phases[0] + phases[1] + phases[2] - total) <= 50 + Math.abs(total) / 20;
		const checked = { reading, shape: `${values.shape}${addsUp}`, time: this.#now() };
		const isConfirmed =
			checksum.length === 4 || agrees(checked, this.#accepted) || agrees(checked, this.#candidate);
		this.#candidate = isConfirmed ? undefined : checked;
		this.counts[isConfirmed ? "read" : "unconfirmed"]++;
		if (!isConfirmed) return;
		this.#accepted = checked;
		this.isSml = false;
		this.#onReading(reading);
	}
}

/** Checks the parity, and runs the CRC-16 on up to the exclamation mark. */
function decode(line: Uint8Array, telegram: Telegram): string | undefined {
	const isLast = (line[0] & 0x7f) === EXCLAMATION_MARK;
	const { hasParity } = telegram;
	let { crc } = telegram;
	for (let at = 0; at < line.length; at++) {
		const byte = line[at];
		if (hasParity ? parityOf(byte) : byte > 0x7f) return undefined;
		line[at] = byte & 0x7f;
		if (isLast && at > 0) continue;
		// CRC-16/ARC, a byte at a time without a table.
		const low = (crc ^ line[at]) & 0xff;
		crc = (crc >> 8) ^ (low << 6) ^ (low << 7) ^ (parityOf(low) && 0xc001);
	}
	telegram.crc = crc;
	// STX may lead the first data line.
	return decodeUtf8(line.subarray(line[0] === 0x02 ? 1 : 0))?.trim();
}

function agrees(next: Checked, former: Checked | undefined): boolean {
	if (next.shape !== former?.shape) return false;
	const rise = next.reading.imported - former.reading.imported;
	// Many meters count in steps of 0.1 or 1 kWh.
	const step =
		[1000, 100, 10].find(
			(size) => next.reading.imported % size === 0 && former.reading.imported % size === 0,
		) ?? 1;
	return rise >= 0 && rise <= step + (MAX_WATTS * (next.time - former.time + 1000)) / 3_600_000;
}
