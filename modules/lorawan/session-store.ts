import { describeError } from "signalbox/system/errors";
import { type Store, StoredRecord } from "signalbox/system/store";
import { LoRaWanError } from "./errors";
import { fromStored, toStored } from "./mac-codec";
import { type ClassBParameters, type Counters, downlinkCount, type Session } from "./session";

/** What must never be used twice, whatever becomes of the keys and the session. */
interface Nonces {
	/** The next DevNonce and RJcount1. */
	readonly next: number;
	readonly nextRejoin?: number;
	/** By ABP session, oldest first: no uplink counter from this one on has been used. */
	readonly abp?: readonly (readonly [id: string, unused: number])[];
	/** The same for every ABP session that has dropped out of that list. */
	readonly abpFloor?: number;
}

type StoredSession = Omit<Session, "sticky"> & { readonly sticky: readonly string[] };

const FORMAT_VERSION = 1;
const LAST_NONCE = 0xffff;
const MAX_ABP_SESSIONS = 8;

export const GROUPS_RECORD = "lw.groups";
export const TRANSFER_RECORD = "lw.transfer";

/** A factory reset deletes these, and leaves the nonces. */
export const SESSION_RECORDS = Object.freeze([
	"lw.session",
	"lw.counters",
	"lw.joinNonce",
	"lw.joining",
	"lw.classB",
	GROUPS_RECORD,
	TRANSFER_RECORD,
]);

/** The counters have a small record of their own, since they change most often. */
export class SessionStore {
	readonly #session: StoredRecord<StoredSession>;
	readonly #counters: StoredRecord<Counters & { id: string }>;
	readonly #joinNonce: StoredRecord<{ owner: string; joinNonce: number }>;
	readonly #nonces: StoredRecord<Nonces>;
	readonly #store: Store;

	constructor(store: Store) {
		this.#store = store;
		this.#session = new StoredRecord(store, SESSION_RECORDS[0], FORMAT_VERSION);
		this.#counters = new StoredRecord(store, SESSION_RECORDS[1], FORMAT_VERSION);
		this.#joinNonce = new StoredRecord(store, SESSION_RECORDS[2], FORMAT_VERSION);
		this.#nonces = new StoredRecord(store, "lw.nonce", FORMAT_VERSION);
	}

	/** A session that cannot be read whole is no loss: the device joins again. */
	load(owner: string): Session | undefined {
		try {
			const stored = this.#session.read();
			const counters = this.#counters.read();
			if (stored?.owner !== owner) return undefined;
			const session = { ...stored, sticky: fromStored(stored.sticky) };
			const classB = this.classB.readOr(undefined);
			if (classB?.id === session.id) session.classB = classB.parameters;
			if (counters?.id !== session.id) return session;
			const isNewer = (name: keyof Counters): boolean => counters[name] > session[name];
			const newer = isNewer("fCntUpUnused") || isNewer("nFCntDown") || isNewer("aFCntDown");
			if (newer) return { ...session, ...counters };
			// With no downlink between the two records, the larger count is the later one.
			const heardSince = downlinkCount(session) > downlinkCount(counters);
			if (!heardSince && isNewer("unanswered")) session.unanswered = counters.unanswered;
			return session;
		} catch {
			return undefined;
		}
	}

	save({ classB: parameters, ...session }: Session): void {
		if (parameters) storing(() => this.classB.write({ id: session.id, parameters }));
		storing(() => this.#session.write({ ...session, sticky: toStored(session.sticky) }));
	}

	saveCounters({ id, fCntUpUnused, nFCntDown, aFCntDown, unanswered }: Session): void {
		storing(() => this.#counters.write({ id, fCntUpUnused, nFCntDown, aFCntDown, unanswered }));
	}

	/** Join-Requests since the first of these keys that went unanswered, over any number of starts. */
	unansweredJoins(owner: string): number {
		const first = this.joining.readOr(undefined);
		if (first?.owner !== owner) return 0;
		return Math.max(0, (this.#nonces.readOr(undefined)?.next ?? 0) - first.nonce);
	}

	/** Only the first is stored: the nonces count the rest. */
	noteUnansweredJoin(owner: string, nonce: number): void {
		if (this.unansweredJoins(owner) === 0) storing(() => this.joining.write({ owner, nonce }));
	}

	/** Stores a session that has just begun. */
	begin(session: Session, joinNonce?: number): void {
		if (joinNonce !== undefined)
			storing(() => this.#joinNonce.write({ owner: session.owner, joinNonce }));
		// Those of an earlier session are told apart by their id, unless they cannot be read.
		if (this.#counters.readOr(null) === null || joinNonce === undefined) this.forget();
		storing(() => this.joining.delete());
		this.save(session);
	}

	lastJoinNonce(owner: string): number {
		const last = this.#joinNonce.readOr(undefined);
		return last?.owner === owner ? last.joinNonce : -1;
	}

	/** The session goes first, so that it is never found without its counters. */
	forget(): void {
		storing(() => {
			this.#session.delete();
			this.#counters.delete();
			this.classB.delete();
		});
	}

	/** Stores the count before handing out the nonce. It never restarts, whatever the keys. */
	takeNonce(name: "next" | "nextRejoin"): number {
		return storing(() => {
			const nonces = this.#nonces.read() ?? { next: 0 };
			const nonce = nonces[name] ?? 0;
			if (nonce > LAST_NONCE) throw new Error("all 65,536 nonces are used up");
			this.#nonces.write({ ...nonces, [name]: nonce + 1 });
			return nonce;
		});
	}

	/** ABP keys can come back after other keys or a factory reset, and their counter must not. */
	abpCounter(id: string): number {
		const { abp = [], abpFloor = 0 } = storing(() => this.#nonces.read()) ?? {};
		return abp.find(([other]) => other === id)?.[1] ?? abpFloor;
	}

	saveAbpCounter(id: string, unused: number): void {
		storing(() => {
			const nonces = this.#nonces.read() ?? { next: 0 };
			const abp = [...(nonces.abp ?? []).filter(([other]) => other !== id), [id, unused] as const];
			const dropped = abp.length > MAX_ABP_SESSIONS ? abp.shift() : undefined;
			const abpFloor = Math.max(nonces.abpFloor ?? 0, dropped?.[1] ?? 0);
			this.#nonces.write({ ...nonces, abp, abpFloor });
		});
	}

	/** This and the next are made when they are needed, which is seldom. */
	private get classB(): StoredRecord<{ id: string; parameters: ClassBParameters }> {
		return new StoredRecord(this.#store, SESSION_RECORDS[4], FORMAT_VERSION);
	}

	private get joining(): StoredRecord<{ owner: string; nonce: number }> {
		return new StoredRecord(this.#store, SESSION_RECORDS[3], FORMAT_VERSION);
	}
}

export function storing<T>(action: () => T): T {
	try {
		return action();
	} catch (cause) {
		throw new LoRaWanError("storage", `a counter could not be stored: ${describeError(cause)}`);
	}
}
