import { Counter } from "./counter";
import { HdlcParser } from "./hdlc-parser";
import type { Layout, ParserListener, Protocol } from "./parser";
import type { Reading, Values } from "./registers";
import { SmlParser } from "./sml-parser";
import { TextParser } from "./text-parser";

interface Unchecked {
	readonly imported: number;
	readonly shape: string;
	readonly time: number;
}

/** No household draws more, so a larger rise in the energy is in doubt unless the power explains it. */
const HOUSEHOLD_WATTS = 100_000;
const MOST_WATTS = 3_000_000;
/** Many meters count in whole kWh. */
const ENERGY_STEP = 1000;
/** In m³. Some meters report only once an hour. */
const VOLUME_STEP = 100;
/** A HAN port gives the energy once an hour. This outlasts the loss of two such lists. */
const ENERGY_KEEPS_MS = 3.1 * 3_600_000;
/** In hex: the tag of DLMS's general ciphering, the meter's title, a length and the security byte. */
const CIPHER_LENGTH = 28;
const CIPHER_TAG = 0xdb;

/**
 * Reads a meter in whichever protocol it speaks. Parity does not show a lost byte, so a telegram
 * without a CRC counts only if it agrees with the one before it, in its layout and its energy.
 */
export class TelegramReader implements ParserListener {
	readonly counts = { read: 0, damaged: 0, unconfirmed: 0 };
	readonly text = new TextParser(this);
	protocol: Protocol | undefined;
	/** Rises whenever bytes make sense, even if they come to no reading. */
	signs = 0;
	/** The last whole telegram, if it gave no reading for lack of the energy. */
	partial: Values | undefined;
	/** When the last whole telegram came. */
	heardAt = Number.NEGATIVE_INFINITY;
	isEncrypted = false;
	/** The energy has jumped, and the jump has not lasted yet. */
	isInDoubt = false;
	/** It gives whole kWh and no power, as meters do until their PIN is entered. */
	isLocked = false;
	readonly #now: () => number;
	readonly #onReading: (reading: Reading) => void;
	readonly #sml = new SmlParser(this);
	readonly #hdlc = new HdlcParser(this);
	readonly #imported = new Counter(ENERGY_STEP, MOST_WATTS);
	readonly #exported = new Counter(ENERGY_STEP, MOST_WATTS);
	readonly #gas = new Counter(VOLUME_STEP, VOLUME_STEP);
	readonly #water = new Counter(VOLUME_STEP, VOLUME_STEP);
	#accepted: Unchecked | undefined;
	#candidate: Unchecked | undefined;
	#hasFractions = false;
	#tail = "";

	/** `lastImported` is the energy from before a restart, below which a reading is in doubt. */
	constructor(now: () => number, onReading: (reading: Reading) => void, lastImported?: number) {
		this.#now = now;
		this.#onReading = onReading;
		this.#imported.value = lastImported;
	}

	get isSml(): boolean {
		return this.protocol === "SML";
	}

	push(bytes: Uint8Array): void {
		this.findCipher(bytes);
		this.text.push(bytes);
		this.#sml.push(bytes);
		this.#hdlc.push(bytes);
	}

	onSign(): void {
		this.signs++;
	}

	onDamaged(): void {
		this.counts.damaged++;
	}

	onTelegram(protocol: Protocol, values: Values, layout?: Layout): void {
		if (layout && values.imported === undefined && this.#accepted) {
			this.onDamaged();
			return;
		}
		const now = this.#now();
		const isHourly = protocol === "DLMS" && now - this.#imported.time < ENERGY_KEEPS_MS;
		this.protocol = protocol;
		this.heardAt = now;
		this.isEncrypted = false;
		this.partial = undefined;
		if (values.imported !== undefined) this.check(values as Reading, layout);
		else if (isHourly && values.total !== undefined)
			this.deliver(values, this.#imported.value as number, this.#exported.value);
		else this.partial = values;
	}

	/** The same header comes bare on a P1 port, and inside HDLC or M-Bus frames. */
	private findCipher(bytes: Uint8Array): void {
		if (this.#tail === "" && !bytes.includes(CIPHER_TAG)) return;
		const hex = this.#tail + bytes.toHex();
		const tail = hex.slice(2 - CIPHER_LENGTH);
		this.#tail = tail.includes("db") ? tail : "";
		// The title starts with the maker's three capitals.
		const at = hex.search(/db08(?:[45].){3}.{10}(?:81..|82....|[0-7].)[23][01]/);
		if (at % 2 !== 0) return;
		this.isEncrypted = true;
		this.signs++;
	}

	private check(reading: Reading, layout: Layout | undefined): void {
		const now = this.heardAt;
		const { imported, exported, total } = reading;
		const watts = Math.max(HOUSEHOLD_WATTS, 2 * Math.abs(total ?? 0));
		const isConfirmed = !layout || this.confirm(reading, layout, watts);
		if (isConfirmed) this.isInDoubt = !this.#imported.believes(imported, now, watts);
		if (!isConfirmed || this.isInDoubt) {
			this.counts[!isConfirmed && layout?.isOdd && this.#accepted ? "damaged" : "unconfirmed"]++;
			return;
		}
		this.#hasFractions = total === undefined && (this.#hasFractions || imported % 1000 !== 0);
		this.isLocked = total === undefined && !this.#hasFractions;
		this.deliver(
			{
				...reading,
				gas: believed(this.#gas, reading.gas, now),
				water: believed(this.#water, reading.water, now),
			},
			imported,
			believed(this.#exported, exported, now, watts),
		);
	}

	private confirm(reading: Reading, { shape, hasBlockCheck }: Layout, watts: number): boolean {
		const { imported, total = 0, phases = [total, 0, 0] } = reading;
		const addsUp = Math.abs(phases[0] + phases[1] + phases[2] - total) <= 50 + Math.abs(total) / 20;
		const next = { imported, shape: `${shape}${addsUp}`, time: this.heardAt };
		// A block check misses two lost digits that are alike, so it is enough only for a first telegram.
		const isConfirmed =
			(hasBlockCheck && !this.#accepted) ||
			agrees(next, this.#accepted, watts) ||
			agrees(next, this.#candidate, watts);
		this.#candidate = isConfirmed ? undefined : next;
		if (isConfirmed) this.#accepted = next;
		return isConfirmed;
	}

	private deliver(values: Values, imported: number, exported: number | undefined): void {
		const { total, phases, gas, water } = values;
		const eOut = exported === undefined ? undefined : exported / 1000;
		this.counts.read++;
		this.#onReading({ imported, exported, total, phases, eOut, gas, water });
	}
}

function believed(
	counter: Counter,
	value: number | undefined,
	now: number,
	perHour?: number,
): number | undefined {
	return value !== undefined && counter.believes(value, now, perHour) ? value : undefined;
}

function agrees(next: Unchecked, former: Unchecked | undefined, watts: number): boolean {
	if (next.shape !== former?.shape) return false;
	const rise = next.imported - former.imported;
	// Many meters count in steps of 0.1 or 1 kWh.
	const step =
		[1000, 100, 10].find((size) => next.imported % size === 0 && former.imported % size === 0) ?? 1;
	return rise >= 0 && rise <= step + (watts * (next.time - former.time + 1000)) / 3_600_000;
}
