import type { Packet } from "signalbox/radio/radio";
import { viewOf } from "signalbox/system/bytes";
import { type Store, StoredRecord } from "signalbox/system/store";
import { Flag, FRAME_OVERHEAD, FrameCodec } from "./data-frames";
import type { LoRaWanError } from "./errors";
import type { Downlink, Multicast, MulticastSession } from "./options";
import { GROUPS_RECORD, storing } from "./session-store";

export interface Group {
	/** From 0 to 3. */
	readonly id: number;
	readonly address: number;
	/** Hex. */
	readonly appSKey: string;
	readonly nwkSKey: string;
	/** The lowest counter that a frame may have, and the highest. */
	nextFCnt: number;
	readonly lastFCnt: number;
	session?: MulticastSession;
}

export interface GroupOptions {
	readonly store: Store;
	/** Ties the stored groups to the keys with which they were set up. */
	readonly owner: string;
	/** A replay on this port does no harm, so its frames are not stored one by one. */
	readonly bulkPort?: number;
	/** GPS ms, if the time is known. */
	gpsNow(): number | undefined;
	onDownlink(downlink: Downlink): void;
	onError?(error: LoRaWanError): void;
}

const FORMAT_VERSION = 1;
const BULK_FRAMES_PER_WRITE = 64;

/** The multicast groups that a device is in: four at most, kept in flash. */
export class MulticastGroups implements Multicast {
	readonly #options: GroupOptions;
	readonly #record: StoredRecord<{ owner: string; groups: readonly Group[] }>;
	#groups: readonly Group[];
	#unstoredFrames = 0;

	constructor(options: GroupOptions) {
		this.#options = options;
		this.#record = new StoredRecord(options.store, GROUPS_RECORD, FORMAT_VERSION);
		const stored = this.#record.readOr(undefined);
		this.#groups = stored?.owner === options.owner ? stored.groups : [];
	}

	get all(): readonly Group[] {
		return this.#groups;
	}

	get gpsNow(): number | undefined {
		return this.#options.gpsNow();
	}

	get sessions(): MulticastSession[] {
		return this.#groups.flatMap(({ session }) => session ?? []);
	}

	find(id: number): Group | undefined {
		return this.#groups.find((group) => group.id === id);
	}

	/** Without `group`, the one with this id is left. Throws a LoRaWanError if the store fails. */
	replace(id: number, group?: Group): void {
		const others = this.#groups.filter((other) => other.id !== id);
		this.save(group ? [...others, group].sort((a, b) => a.id - b.id) : others);
	}

	/** Those that ended before this GPS time. Throws a LoRaWanError if the store fails. */
	forgetSessions(before: number): void {
		for (const group of this.#groups) {
			if (group.session && group.session.endsAt < before)
				this.replace(group.id, { ...group, session: undefined });
		}
	}

	/** Stores the counters that are in RAM alone. */
	flush(): void {
		if (this.#unstoredFrames > 0) this.save(this.#groups);
	}

	receive({ bytes, rssi, snr }: Packet): boolean {
		const address = bytes.length >= FRAME_OVERHEAD && viewOf(bytes).getUint32(1, true);
		const group = this.#groups.find((each) => each.address === address);
		if (!group) return false;
		const { appSKey, nwkSKey: key } = group;
		const keys = { appSKey, fNwkSIntKey: key, sNwkSIntKey: key, nwkSEncKey: key };
		const codec = new FrameCodec({ devAddr: group.address, minor: 0, keys });
		const frame = codec.decodeDownlink(bytes, { nFCntDown: group.nextFCnt, aFCntDown: 0 }, 0);
		if (!frame?.port || frame.fCnt > group.lastFCnt) return false;
		// LoRaWAN 1.0.4, 11.2.2: nothing in a multicast frame may ask for an answer.
		const asks = frame.confirmed || (frame.flags & (Flag.ack | Flag.adrAckRequest)) !== 0;
		if (asks || frame.options.length > 0) return false;

		group.nextFCnt = frame.fCnt + 1;
		const { bulkPort, onDownlink, onError } = this.#options;
		try {
			if (++this.#unstoredFrames >= BULK_FRAMES_PER_WRITE || frame.port !== bulkPort) this.flush();
		} catch (error) {
			onError?.(error as LoRaWanError);
			return true;
		}
		onDownlink({ port: frame.port, payload: frame.payload, rssi, snr, group: group.id });
		return true;
	}

	private save(groups: readonly Group[]): void {
		storing(() => this.#record.write({ owner: this.#options.owner, groups }));
		this.#groups = groups;
		this.#unstoredFrames = 0;
	}
}
