import { type Store, StoredRecord } from "signalbox/system/store";
import type { ChannelList } from "./channels";

/** All that is needed to go on after a reboot without a new join. */
export interface Session {
	/** Ties the session to the keys and region with which it was made. */
	readonly owner: string;
	readonly devAddr: number;
	readonly nwkSKey: string;
	readonly appSKey: string;
	readonly channels: ChannelList;
	readonly dataRate: number;
	readonly rx1Offset: number;
	readonly rx1Delay: number;
	readonly rx2DataRate: number;
	/** No uplink counter from this one on has been used. */
	readonly fCntUpUnused: number;
	readonly fCntDownNext: number;
}

const FORMAT_VERSION = 1;
const LAST_DEV_NONCE = 0xffff;

export class SessionStore {
	readonly #session: StoredRecord<Session>;
	readonly #nonce: StoredRecord<{ next: number }>;

	constructor(store: Store) {
		this.#session = new StoredRecord(store, "lw.session", FORMAT_VERSION);
		this.#nonce = new StoredRecord(store, "lw.nonce", FORMAT_VERSION);
	}

	/** A session that cannot be read is no loss: the device joins again. */
	load(owner: string): Session | undefined {
		try {
			const session = this.#session.read();
			return session?.owner === owner ? session : undefined;
		} catch {
			return undefined;
		}
	}

	save(session: Session): void {
		this.#session.write(session);
	}

	/** Stores the count before handing out the nonce. It never restarts, whatever the keys. */
	takeDevNonce(): number {
		const nonce = this.#nonce.read()?.next ?? 0;
		if (nonce > LAST_DEV_NONCE) throw new Error("all 65,536 DevNonces are used up");
		this.#nonce.write({ next: nonce + 1 });
		return nonce;
	}
}
