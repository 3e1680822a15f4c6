import type { Frame } from "./frames";

export interface Neighbour {
	readonly address: number;
	sequence: number;
	/** From 0 to 15: frames heard in a row, less those missed. */
	score: number;
	heardAt: number;
	rssi: number;
	/** Milliseconds between its beacons. */
	period: number;
	/** Undefined until its first beacon tells whether it is a Signalbox. */
	isOurs: boolean | undefined;
}

/** A "plain" Signalbox is one of the first release. A "confirming" one answers for each hop. */
export const Kind = Object.freeze({ unknown: 0, stock: 1, plain: 2, confirming: 3 });

export const MAX_NEIGHBOURS = 48;
export const FEW_NEIGHBOURS = 4;
/** The most that are not known as Signalboxes. Damaged frames make up such senders. */
const MAX_STRANGERS = 15;
/** The penalty of a neighbour that does not hear us, which makes any other way better. */
export const DEAF = 16;
/** In hops, for each grade of one direction of a link. */
const PENALTIES = Object.freeze([DEAF, 3, 1, 0]);
const BEST_GRADE = 3;
/** A quality is the share of a neighbour's frames that come, of 255. */
const Quality = Object.freeze({ initial: 240, good: 160, fair: 100, weight: 1 / 8 });
/** A longer gap in the sequence numbers is a restart. */
const MAX_GAP = 16;
/** Two beacons in a row may be lost, and up to five more on a link that loses frames. */
const PERIODS_TO_LIVE = 3.1;

/** Where each column starts in one array of bytes, since an array of its own takes 112 bytes more. */
const Column = Object.freeze({
	/** Twice the grade at which it hears us, so that half a grade can be taken off. */
	outbound: 0,
	quality: MAX_NEIGHBOURS,
	sequence: 2 * MAX_NEIGHBOURS,
	score: 3 * MAX_NEIGHBOURS,
	/** In dBm below 0. */
	rssi: 4 * MAX_NEIGHBOURS,
	/** 1 if we have sent a beacon since its last one, which should therefore list us. */
	told: 5 * MAX_NEIGHBOURS,
	end: 6 * MAX_NEIGHBOURS,
});

/** A set of neighbours is a bit for each one's slot. */
export function bitOf(slot: number): bigint {
	return slot < 0 ? 0n : 1n << BigInt(slot);
}

/** Who is in earshot, and how well each direction works. Objects would take five times the RAM. */
export class Neighbours {
	/** 0 in a free slot. */
	readonly addresses = new Uint32Array(MAX_NEIGHBOURS);
	readonly kinds = new Uint8Array(MAX_NEIGHBOURS);
	/** Which of our other neighbours each one reaches. */
	readonly reach = new BigUint64Array(MAX_NEIGHBOURS);
	/** In seconds. */
	readonly periods = new Uint16Array(MAX_NEIGHBOURS);
	count = 0;
	readonly #bytes = new Uint8Array(Column.end);
	/** In seconds, from 1; 0 until its first frame has been counted. */
	readonly #heardAt = new Uint32Array(MAX_NEIGHBOURS);

	get isCrowded(): boolean {
		return this.count > FEW_NEIGHBOURS;
	}

	/** -1 if it is no neighbour. */
	slotOf(address: number): number {
		return address === 0 ? -1 : this.addresses.indexOf(address);
	}

	kindOf(address: number): number {
		return this.kinds[this.slotOf(address)] ?? Kind.unknown;
	}

	describe(slot: number): Neighbour {
		const kind = this.kinds[slot];
		return {
			address: this.addresses[slot],
			sequence: this.#bytes[Column.sequence + slot],
			score: this.#bytes[Column.score + slot],
			heardAt: 1000 * (this.#heardAt[slot] - 1),
			rssi: 0 - this.#bytes[Column.rssi + slot],
			period: 1000 * this.periods[slot],
			isOurs: kind === Kind.unknown ? undefined : kind !== Kind.stock,
		};
	}

	/** Those that hear us, and are of one of these kinds. */
	select(...kinds: number[]): bigint {
		const bytes = this.#bytes;
		let set = 0n;
		for (let slot = 0; slot < MAX_NEIGHBOURS; slot++) {
			if (bytes[Column.outbound + slot] > 0 && kinds.includes(this.kinds[slot])) set |= bitOf(slot);
		}
		return set;
	}

	addressesOf(set: bigint): number[] {
		const addresses: number[] = [];
		for (let slot = 0, rest = set; slot < MAX_NEIGHBOURS && rest !== 0n; slot++, rest >>= 1n) {
			if (rest & 1n && this.addresses[slot]) addresses.push(this.addresses[slot]);
		}
		return addresses;
	}

	/** From 1 to 3: how well we hear it. */
	grade(slot: number): number {
		const quality = this.#bytes[Column.quality + slot];
		if (quality >= Quality.good) return BEST_GRADE;
		return quality >= Quality.fair ? 2 : 1;
	}

	/** The hops that this link counts for, beyond its own. Answers need the way back too. */
	penalty(slot: number): number {
		if (slot < 0) return DEAF;
		return PENALTIES[(this.#bytes[Column.outbound + slot] + 1) >> 1] + PENALTIES[this.grade(slot)];
	}

	/** LoRaLayer2's metric of the link. */
	metric(slot: number): number {
		return this.#bytes[Column.score + slot] === 0 ? 0 : 16 * this.#bytes[Column.score + slot] + 15;
	}

	/** When it is to be forgotten, unless it is heard again. */
	expiry(slot: number): number {
		const more = Math.max(
			0,
			Math.min(5, (Quality.initial - this.#bytes[Column.quality + slot]) / 16),
		);
		return 1000 * (this.#heardAt[slot] + this.periods[slot] * (PERIODS_TO_LIVE + more));
	}

	/** Where a newcomer goes. Whoever is there must be removed first. */
	slotForNewcomer(): number {
		const strangers: number[] = [];
		for (let slot = 0; slot < MAX_NEIGHBOURS; slot++) {
			if (this.addresses[slot] !== 0 && this.kinds[slot] <= Kind.stock) strangers.push(slot);
		}
		if (strangers.length < MAX_STRANGERS && this.count < MAX_NEIGHBOURS)
			return this.addresses.indexOf(0);
		// In too large a crowd the newcomers share one slot, so that the other links stay.
		if (strangers.length === 0) return MAX_NEIGHBOURS - 1;
		return strangers.reduce((a, b) => (this.#heardAt[b] < this.#heardAt[a] ? b : a));
	}

	/** It is taken for a good link until its frames tell otherwise. */
	add(slot: number, address: number, period: number): void {
		this.addresses[slot] = address;
		this.periods[slot] = period / 1000;
		this.#bytes[Column.quality + slot] = Quality.initial;
		this.#bytes[Column.outbound + slot] = 2 * BEST_GRADE;
		this.count++;
	}

	remove(slot: number): void {
		this.addresses[slot] = this.kinds[slot] = this.#heardAt[slot] = 0;
		for (let at = slot; at < Column.end; at += MAX_NEIGHBOURS) this.#bytes[at] = 0;
		const others = ~bitOf(slot);
		this.reach.set(this.reach.map((set) => set & others));
		this.reach[slot] = 0n;
		this.count--;
	}

	/** A stock node takes a repeated sequence number for a link that has failed. */
	hear(slot: number, { sequence }: Frame, rssi: number, now: number, isStock: boolean): void {
		const gap = (sequence - this.#bytes[Column.sequence + slot]) & 0xff;
		const score = this.#bytes[Column.score + slot];
		if (gap > 0)
			this.#bytes[Column.score + slot] = Math.max(0, Math.min(15, score + (gap > 1 ? 1 - gap : 1)));
		else if (isStock) this.#bytes[Column.score + slot] = 0;
		if (this.#heardAt[slot] > 0 && gap > 0 && gap <= MAX_GAP) {
			const kept = this.#bytes[Column.quality + slot] * (1 - Quality.weight) ** gap;
			this.#bytes[Column.quality + slot] = Math.ceil(kept + 255 * Quality.weight);
		}
		this.#bytes[Column.sequence + slot] = sequence;
		this.#bytes[Column.rssi + slot] = Math.max(0, -rssi);
		this.#heardAt[slot] = 1 + now / 1000;
	}

	onBeaconSent(): void {
		this.#bytes.fill(1, Column.told);
	}

	/**
	 * Its beacon says at which grade it hears us. A 0 counts half in a crowd, where beacons collide,
	 * and in a beacon that is not whole.
	 */
	hearReport(slot: number, grade: number, isWhole: boolean): void {
		if (grade > 0) this.#bytes[Column.outbound + slot] = 2 * grade;
		else if (this.#bytes[Column.told + slot]) this.lower(slot, isWhole && !this.isCrowded ? 2 : 1);
		this.#bytes[Column.told + slot] = 0;
	}

	/** It has confirmed none of a frame's tries. */
	onFailure(slot: number): void {
		this.lower(slot, 4);
	}

	private lower(slot: number, halfGrades: number): void {
		this.#bytes[Column.outbound + slot] = Math.max(
			0,
			this.#bytes[Column.outbound + slot] - halfGrades,
		);
	}
}
