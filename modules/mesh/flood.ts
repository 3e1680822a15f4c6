// Flooding for a program with a mesh of its own. A MeshNode uses broadcasts.ts, which knows its links.

import { Alarm } from "signalbox/system/clock";
import { randomFraction } from "signalbox/system/entropy";

export interface Flood {
	readonly print: number;
	/** Of one transmission, in ms. */
	readonly airtime: number;
	/** It has already gone out once, from us as its source. */
	readonly isOwn: boolean;
	/** Neighbours that are known to have it. */
	readonly holders: number[];
	/** `isWanted` is asked at the last moment. Returns false if it cannot be queued. */
	transmit(isWanted: () => boolean, onSent: () => void): boolean;
}

interface Pending {
	readonly flood: Flood;
	readonly alarm: Alarm;
	/** Copies heard since the first. */
	echoes: number;
	sent: number;
}

const MAX_PENDING = 6;
/** Relays that cannot hear each other avoid colliding only by chance, so they spread widely. */
const SPREAD_IN_AIRTIMES = 16;
/** With this many others relaying it within earshot, one more adds little. */
const ENOUGH_ECHOES = 3;
const MAX_TRANSMISSIONS = 2;

/** Managed flooding: relay after a random wait unless others have, and once more if nobody follows. */
export class Flooder {
	readonly #neighbours: () => readonly { address: number }[];
	#pending: Pending[] = [];

	constructor(neighbours: () => readonly { address: number }[]) {
		this.#neighbours = neighbours;
	}

	/** Returns false if too many are under way. */
	start(flood: Flood): boolean {
		if (this.#pending.length >= MAX_PENDING) return false;
		const pending: Pending = {
			flood,
			alarm: new Alarm(() => this.relay(pending)),
			echoes: 0,
			sent: Number(flood.isOwn),
		};
		this.#pending.push(pending);
		this.wait(pending);
		return true;
	}

	hearAgain(print: number, from: number): void {
		const pending = this.#pending.find(({ flood }) => flood.print === print);
		if (!pending || pending.flood.holders.includes(from)) return;
		pending.flood.holders.push(from);
		pending.echoes++;
	}

	close(): void {
		for (const { alarm } of this.#pending) alarm.cancel();
	}

	private wait({ alarm, flood, sent }: Pending): void {
		alarm.set(
			flood.airtime *
				SPREAD_IN_AIRTIMES *
				(sent > 0 ? 1.2 + randomFraction() / 2 : randomFraction()),
		);
	}

	private isWanted({ flood, echoes, sent }: Pending): boolean {
		if (echoes >= (sent > 0 ? 1 : ENOUGH_ECHOES)) return false;
		return this.#neighbours().some(({ address }) => !flood.holders.includes(address));
	}

	private relay(pending: Pending): void {
		const end = (): void => {
			this.#pending = this.#pending.filter((other) => other !== pending);
		};
		const isWanted = (): boolean => {
			const wanted = this.isWanted(pending);
			if (!wanted) end();
			return wanted;
		};
		const onSent = (): void => (++pending.sent < MAX_TRANSMISSIONS ? this.wait(pending) : end());
		if (isWanted() && !pending.flood.transmit(isWanted, onSent)) end();
	}
}
