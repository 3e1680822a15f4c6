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

interface StoredLedger {
	/** How much of the newest minute had passed, in ms. */
	readonly phase: number;
	readonly accounts: LedgerRecord;
}

interface Account {
	readonly band: Band;
	readonly minutes: Uint16Array;
	used: number;
	spentSinceBoot: number;
	/** Airtime that the stored record already answers for. */
	credit: number;
}

const RECORD_KEY = "airtime";
/** Version 1 held the accounts alone. */
const FORMAT_VERSION = 2;
const HOUR = 3_600_000;
const SLOT = 60_000;
/** One more than an hour holds, so that a slot is forgotten only when all of it is an hour old. */
const SLOTS = HOUR / SLOT + 1;
/** A credit grows with what has been sent, between these shares of the hour's allowance. */
const MIN_CREDIT = 1 / 32;
const MAX_CREDIT = 1 / 4;
const MIN_CHECKPOINT_MS = 4000;
const MAX_CHECKPOINT_MS = 5 * SLOT;
/** Until the board has been on for this long, it may be one that is switched off again soon. */
const SHORT_LIFE_MS = 2 * SLOT;

/**
 * Keeps every transmitter on the board within the duty cycle of each band, in any sliding hour.
 *
 * Flash holds the hour so far and a credit for what may follow, so few transmissions need a write.
 * After a power cut the credit counts as spent, and the time without power as none.
 */
export class AirtimeLedger {
	readonly #clock: Clock;
	readonly #record: StoredRecord<StoredLedger>;
	readonly #checkpoint = new Alarm(this.saveQuietly, this);
	/** Added to the clock, so that the minute that a power cut broke off goes on. */
	readonly #shift: number;
	#accounts: Account[] = [];
	#currentSlot: number;

	/** `resumed` is what `suspend` returned, for a clock that has run on since. */
	constructor(clock: Clock, store: Store, resumed?: SuspendedLedger) {
		this.#clock = clock;
		this.#record = new StoredRecord(store, RECORD_KEY, FORMAT_VERSION);
		const stored = resumed ? undefined : (this.#record.readOr(undefined) ?? readVersion1(store));
		this.#shift = stored ? stored.phase - clock.now() : (resumed?.shift ?? 0);
		this.#currentSlot = resumed?.slot ?? Math.floor((clock.now() + this.#shift) / SLOT);
		for (const { band, minutes, credit } of (resumed ?? stored)?.accounts ?? []) {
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
		const now = this.advance();
		const account = this.account(band);
		const spent = Math.ceil(airtime);
		if (band.dutyCycle < 1 && account.credit < spent) this.save(now, account, spent);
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
		const accounts = this.snapshot(({ credit }) => credit);
		return { slot: this.#currentSlot, shift: this.#shift, accounts };
	}

	/** A loop, since an array's `find` is slow on XS. */
	private find({ low, high }: Band): Account | undefined {
		const accounts = this.#accounts;
		for (let index = 0; index < accounts.length; index++) {
			const { band } = accounts[index];
			if (band.low === low && band.high === high) return accounts[index];
		}
		return undefined;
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
	private save(now: number, payer: Account, needed: number): void {
		this.#accounts = this.#accounts.filter((account) => account.used > 0 || account === payer);
		const creditOf = (account: Account): number => {
			const allowance = account.band.dutyCycle * HOUR;
			if (account.spentSinceBoot === 0 && account !== payer) return 0;
			// What is left of a credit is lost with the power, and a full account cannot afford that.
			if (isFull(account) && this.#clock.now() < SHORT_LIFE_MS)
				return account === payer ? needed : 0;
			const earned = Math.max(MIN_CREDIT * allowance, 3 * account.spentSinceBoot);
			return Math.ceil(Math.max(Math.min(earned, MAX_CREDIT * allowance), needed));
		};
		this.#record.write({ phase: now % SLOT, accounts: this.snapshot(creditOf) });
		for (const account of this.#accounts) account.credit = creditOf(account);
	}

	/** A full record must age in flash too, or a board that often loses power would stay silent. */
	private planCheckpoint(): void {
		if (!this.#accounts.some(isFull)) return;
		const delay = Math.max(MIN_CHECKPOINT_MS, this.#clock.now() / 2);
		this.#checkpoint.set(Math.min(delay, MAX_CHECKPOINT_MS));
	}

	private saveQuietly(): void {
		const phase = this.advance() % SLOT;
		try {
			// The credits stay as they are: a board that is waiting earns none.
			this.#record.write({ phase, accounts: this.snapshot(({ credit }) => credit) });
		} catch {
			// The older record claims more, so it is safe to keep.
		}
		this.planCheckpoint();
	}

	private advance(): number {
		const now = this.#clock.now() + this.#shift;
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
	readonly shift?: number;
	readonly accounts: LedgerRecord;
}

function readVersion1(store: Store): StoredLedger | undefined {
	const accounts = new StoredRecord<LedgerRecord>(store, RECORD_KEY, 1).readOr(undefined);
	return accounts && { phase: 0, accounts };
}

function isFull({ band, used }: Account): boolean {
	return band.dutyCycle < 1 && used > (band.dutyCycle * HOUR) / 2;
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
