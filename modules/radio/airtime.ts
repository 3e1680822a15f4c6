import { Alarm, type Clock } from "signalbox/system/clock";
import { type Store, StoredRecord } from "signalbox/system/store";

/** A range of frequencies whose transmissions share one duty-cycle limit. */
export interface Band {
	readonly low: number;
	readonly high: number;
	/** The share of any hour that may be spent transmitting. */
	readonly dutyCycle: number;
	/** dBm, where it is below the region's. */
	readonly maxEirp?: number;
}

export interface BandUse extends Band {
	/** Milliseconds on the air in the last hour, and in each minute of it, oldest first. */
	readonly used: number;
	readonly minutes: readonly number[];
}

/** For each band, its `minutes` in base64 and the airtime that may have been spent since. */
export type LedgerRecord = readonly { band: Band; minutes: string; credit: number }[];

interface Account {
	readonly band: Band;
	readonly minutes: Uint16Array;
	used: number;
	spentSinceBoot: number;
	/** Airtime that the stored record already answers for. */
	credit: number;
}

const FORMAT_VERSION = 1;
const HOUR = 3_600_000;
const SLOT = 60_000;
/** One more than an hour holds, so that a slot is forgotten only when all of it is an hour old. */
const SLOTS = HOUR / SLOT + 1;
/** A credit grows with what has been sent, between these shares of the hour's allowance. */
const MIN_CREDIT = 1 / 32;
const MAX_CREDIT = 1 / 4;
const MAX_CHECKPOINT_MS = 5 * SLOT;

/**
 * Keeps every transmitter on the board within the duty cycle of each band, in any sliding hour.
 *
 * Flash holds the hour so far and a credit for what may follow, so few transmissions need a write.
 * After a power cut the credit counts as spent, and the time without power as none.
 */
export class AirtimeLedger {
	readonly #clock: Clock;
	readonly #record: StoredRecord<LedgerRecord>;
	readonly #checkpoint = new Alarm(this.saveQuietly, this);
	#accounts: Account[] = [];
	#currentSlot: number;

	/** `resumed` is what `suspend` returned, for a clock that has run on since. */
	constructor(clock: Clock, store: Store, resumed?: SuspendedLedger) {
		this.#clock = clock;
		this.#record = new StoredRecord(store, "airtime", FORMAT_VERSION);
		this.#currentSlot = resumed?.slot ?? Math.floor(clock.now() / SLOT);
		for (const { band, minutes, credit } of resumed?.accounts ?? this.#record.readOr([])) {
			const account = this.account(band);
			account.minutes.set(new Uint16Array(Uint8Array.fromBase64(minutes).buffer));
			account.used = account.minutes.reduce((sum, sent) => sum + sent, 0);
			if (resumed) Object.assign(account, { credit, spentSinceBoot: account.used });
			else charge(account, credit);
		}
		this.planCheckpoint();
	}

	/** Milliseconds until `airtime` may be spent in the band: 0 for now, Infinity for never. */
	waitFor(band: Band, airtime: number): number {
		const now = this.advance();
		const account = this.find(band);
		let excess = (account?.used ?? 0) + Math.ceil(airtime) - band.dutyCycle * HOUR;
		if (excess <= 0 || band.dutyCycle >= 1) return 0;
		for (let slot = 0; account && slot < SLOTS; slot++) {
			excess -= account.minutes[slot];
			if (excess <= 0) return (this.#currentSlot + slot + 1) * SLOT - now;
		}
		return Number.POSITIVE_INFINITY;
	}

	/** Call it before sending. If it throws, flash has failed and nothing may be sent. */
	record(band: Band, airtime: number): void {
		this.advance();
		const account = this.account(band);
		const spent = Math.ceil(airtime);
		if (band.dutyCycle < 1 && account.credit < spent) this.save(account, spent);
		account.credit -= spent;
		account.spentSinceBoot += spent;
		charge(account, spent);
		if (!this.#checkpoint.pending) this.planCheckpoint();
	}

	usage(): BandUse[] {
		this.advance();
		return this.#accounts.map(({ band, used, minutes }) => ({
			...band,
			used,
			minutes: Array.from(minutes),
		}));
	}

	/** The exact state, to be carried across a deep sleep. */
	suspend(): SuspendedLedger {
		this.advance();
		return { slot: this.#currentSlot, accounts: this.snapshot(({ credit }) => credit) };
	}

	private find({ low, high }: Band): Account | undefined {
		return this.#accounts.find(({ band }) => band.low === low && band.high === high);
	}

	private account(band: Band): Account {
		let account = this.find(band);
		if (!account) {
			account = { band, minutes: new Uint16Array(SLOTS), used: 0, spentSinceBoot: 0, credit: 0 };
			this.#accounts.push(account);
		}
		return account;
	}

	private snapshot(creditOf: (account: Account) => number): LedgerRecord {
		return this.#accounts
			.filter(({ band }) => band.dutyCycle < 1)
			.map((account) => ({
				// A copy, since XS cannot turn an object in flash into JSON.
				band: { ...account.band },
				minutes: new Uint8Array(account.minutes.buffer).toBase64(),
				credit: creditOf(account),
			}));
	}

	/** Renews the credit of each band in use, and gives `payer` at least `needed`. */
	private save(payer?: Account, needed = 0): void {
		this.#accounts = this.#accounts.filter((account) => account.used > 0 || account === payer);
		const creditOf = (account: Account): number => {
			const allowance = account.band.dutyCycle * HOUR;
			if (account.spentSinceBoot === 0 && account !== payer) return 0;
			const earned = Math.max(MIN_CREDIT * allowance, 3 * account.spentSinceBoot);
			return Math.ceil(Math.max(Math.min(earned, MAX_CREDIT * allowance), needed));
		};
		this.#record.write(this.snapshot(creditOf));
		for (const account of this.#accounts) account.credit = creditOf(account);
	}

	/** A full record must age in flash too, or a board that often loses power would stay silent. */
	private planCheckpoint(): void {
		const isFull = ({ band, used }: Account): boolean => used > (band.dutyCycle * HOUR) / 2;
		if (!this.#accounts.some((account) => account.band.dutyCycle < 1 && isFull(account))) return;
		this.#checkpoint.set(Math.min(Math.max(SLOT, this.#clock.now()), MAX_CHECKPOINT_MS));
	}

	private saveQuietly(): void {
		this.advance();
		try {
			// The credits stay as they are: a board that is waiting earns none.
			this.#record.write(this.snapshot(({ credit }) => credit));
		} catch {
			// The older record claims more, so it is safe to keep.
		}
		this.planCheckpoint();
	}

	private advance(): number {
		const now = this.#clock.now();
		const slot = Math.floor(now / SLOT);
		const passed = Math.min(slot - this.#currentSlot, SLOTS);
		if (passed <= 0) return now;
		this.#currentSlot = slot;
		for (const account of this.#accounts) {
			for (let old = 0; old < passed; old++) account.used -= account.minutes[old];
			account.minutes.copyWithin(0, passed).fill(0, SLOTS - passed);
		}
		return now;
	}
}

export interface SuspendedLedger {
	readonly slot: number;
	readonly accounts: LedgerRecord;
}

/** What one minute cannot hold goes into the minutes before it. */
function charge(account: Account, airtime: number): void {
	let left = airtime;
	for (let slot = SLOTS - 1; left > 0 && slot >= 0; slot--) {
		const part = Math.min(left, 0xffff - account.minutes[slot]);
		account.minutes[slot] += part;
		account.used += part;
		left -= part;
	}
}
