import type { Reading } from "signalbox/meter/obis";
import { TelegramReader } from "signalbox/meter/telegram-reader";
import { WIRING_SETTINGS } from "signalbox/roles/common/wiring";
import type { Services } from "signalbox/roles/role";
import { describeError } from "signalbox/system/errors";
import { StoredRecord } from "signalbox/system/store";
import { counted } from "signalbox/system/text";
import { LineSearch } from "./line-search";
import { MeterPort } from "./port";
import { METER_SENDER_SETTINGS } from "./settings";

type InputServices = Pick<Services, "settings" | "store" | "clock" | "faults">;

/** The setting that was found while `meter.baud` had this value. */
interface FoundLine {
	readonly baud: number;
	readonly index: number;
}

const FORMAT_VERSION = 1;
const FAULT = "meter's port";
const SILENT_AFTER_MS = 30_000;
/** One telegram may be lost without a word. */
const SILENT_AFTER_PERIODS = 2.5;
/** Until the meter has shown its own. */
const ASSUMED_PERIOD_MS = 60_000;
const FIRST_TELEGRAM_MS = 65_000;
/** Bytes may trail the last telegram. */
const LATE_BYTES_MS = 3000;
/** A readout keeps some meters from their other work, and drains those that have a battery. */
const SHORTEST_ASKING_MS = 30_000;

/** The meter as the sender sees it: its readings, how it speaks, and what is wrong with it. */
export class MeterInput {
	readonly reader: TelegramReader;
	readonly #services: InputServices;
	readonly #record: StoredRecord<FoundLine>;
	readonly #search: LineSearch;
	readonly #port: MeterPort;
	readonly #baud: number;
	readonly #startedAt: number;
	#storedIndex: number;
	#readAt: number | undefined;
	/** The last two gaps between readings. The shorter is the meter's period. */
	#gaps = [ASSUMED_PERIOD_MS, ASSUMED_PERIOD_MS];
	#damagedBefore = 0;

	constructor(
		services: InputServices,
		onReading: (reading: Reading) => void,
		lastImported?: number,
	) {
		const { settings, store, clock } = services;
		const values = settings.of(METER_SENDER_SETTINGS);
		const now = (): number => clock.now();
		this.#services = services;
		this.#baud = Number(values["meter.baud"]);
		this.#startedAt = now();
		this.#record = new StoredRecord(store, "meter.line", FORMAT_VERSION);
		const found = this.#record.readOr(undefined);
		this.#search = new LineSearch(this.#baud, now(), found?.baud === this.#baud ? found.index : -1);
		this.#storedIndex = this.#search.index;
		const take = (reading: Reading): void => {
			this.noteReading();
			onReading(reading);
		};
		this.reader = new TelegramReader(now, take, lastImported);
		this.#port = new MeterPort({
			receive: settings.get(WIRING_SETTINGS, "pins.serial"),
			transmit: values["pins.serialOut"],
			askEvery: Math.max(SHORTEST_ASKING_MS, 1000 * values["meter.step"]),
			reader: this.reader,
			search: this.#search,
			now,
		});
	}

	get isSilent(): boolean {
		return this.#services.clock.now() - (this.#readAt ?? this.#startedAt) > this.patience;
	}

	/** Such as “P1, 115200 baud, inverted”. */
	get description(): string {
		const { baud, inverted, evenParity } = this.#port.line;
		const line = `${baud} baud${evenParity ? ", 8E1" : ""}${inverted ? ", inverted" : ""}`;
		const { protocol, isEncrypted } = this.reader;
		if (isEncrypted) return `Encrypted, ${line}`;
		return protocol ? `${protocol}, ${line}` : `Trying ${line}`;
	}

	status(): object {
		const { protocol = null, counts } = this.reader;
		const asked = this.#port.answeredAt !== undefined;
		return { protocol, ...this.#port.line, asked, ...counts };
	}

	/** Why no readings come. */
	obstacle(): string | undefined {
		const { counts, isEncrypted, isInDoubt, partial, protocol } = this.reader;
		const now = this.#services.clock.now();
		if (this.#readAt !== undefined && !this.isSilent) return undefined;
		if (isEncrypted)
			return "The meter encrypts its telegrams, and Signalbox cannot decrypt them. Ask the grid operator whether the port can send in the clear.";
		if (partial && now - this.reader.heardAt < SILENT_AFTER_PERIODS * ASSUMED_PERIOD_MS)
			return protocol === "DLMS" && partial.total !== undefined
				? "The meter gives its energy total once an hour. Recording starts with the next."
				: "The meter's telegrams hold no electricity total that Signalbox can read.";
		if (!this.isSilent) return undefined;
		const damaged = counts.damaged - this.#damagedBefore;
		if (now - this.#port.byteAt > this.patience - LATE_BYTES_MS && !this.#port.answeredAt)
			return "No telegram arrives: check the optical head or the cable, and its pin. A meter that must be asked also needs the serial output pin.";
		if (isInDoubt) return "The meter's energy total has jumped. It is recorded once it has lasted.";
		if (damaged > 0)
			return `${counted(damaged, "telegram")} damaged: seat the optical head, keep light from it, and check the cable.`;
		return this.#port.answeredAt
			? "The meter gives its name when asked, but no data."
			: "Bytes arrive that are no telegram. Each baud rate and polarity is being tried.";
	}

	/** What the owner could do to get more from a meter that is being read. */
	advice(): string | undefined {
		return this.reader.isLocked
			? "The meter gives whole kWh and no power. Most give more once their PIN, from the grid operator, is entered and “InF” is on."
			: undefined;
	}

	close(): void {
		this.#port.close();
		this.#services.faults.clear(FAULT);
	}

	private get patience(): number {
		if (this.#readAt === undefined && this.reader.signs === 0) return FIRST_TELEGRAM_MS;
		return Math.max(SILENT_AFTER_MS, SILENT_AFTER_PERIODS * Math.min(...this.#gaps));
	}

	private noteReading(): void {
		const now = this.#services.clock.now();
		if (this.#readAt !== undefined) this.#gaps = [this.#gaps[1], now - this.#readAt];
		this.#readAt = now;
		this.#damagedBefore = this.reader.counts.damaged;
		const { index } = this.#search;
		if (index === this.#storedIndex || this.#port.isAsking) return;
		this.#storedIndex = index;
		try {
			this.#record.write({ baud: this.#baud, index });
		} catch (error) {
			this.#services.faults.raise(FAULT, `its setting was not stored: ${describeError(error)}`);
		}
	}
}
