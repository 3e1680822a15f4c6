/** What is known of another node from what it has said. */
export interface Acquaintance {
	nick?: string;
	position?: readonly [number, number];
}

const MAX_NAMES = 64;
const MAX_POSITIONS = 24;

/** The other nodes' names. The one that has been silent longest comes first, and makes room. */
export class NameBook {
	/** Two lists take a fifth of the RAM that a Map of objects does. */
	readonly addresses: number[] = [];
	readonly #nicks: (string | undefined)[] = [];
	readonly #positions = new Map<number, readonly [number, number]>();

	/** Empty for a node that has said that it has none. */
	nickOf(address: number): string | undefined {
		return this.#nicks[this.addresses.indexOf(address)];
	}

	describe(address: number): Acquaintance {
		return { nick: this.nickOf(address) || undefined, position: this.#positions.get(address) };
	}

	/** Those with this very name, or else those with it in another letter case. */
	find(nick: string): number[] {
		const { addresses } = this;
		const nicks = this.#nicks;
		const wanted = nick.toLowerCase();
		return nicks.includes(nick)
			? addresses.filter((_, index) => nicks[index] === nick)
			: addresses.filter((_, index) => nicks[index]?.toLowerCase() === wanted);
	}

	/** Returns whether it is news. */
	add(address: number, { nick, position }: Acquaintance): boolean {
		if (nick === undefined && !position) return false;
		const former = this.nickOf(address);
		const positions = this.#positions;
		const place = position ?? positions.get(address);
		this.remove(address);
		if (this.addresses.length === MAX_NAMES) this.remove(this.addresses[0]);
		this.addresses.push(address);
		this.#nicks.push(nick ?? former);
		if (place) positions.set(address, place);
		const [oldest] = positions.keys();
		if (positions.size > MAX_POSITIONS) positions.delete(oldest);
		return position !== undefined || nick !== former;
	}

	remove(address: number): void {
		const index = this.addresses.indexOf(address);
		if (index < 0) return;
		this.addresses.splice(index, 1);
		this.#nicks.splice(index, 1);
		this.#positions.delete(address);
	}
}
