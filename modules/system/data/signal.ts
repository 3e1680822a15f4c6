type Listener<T> = (value: T) => void;

/** Tells listeners that something happened, so that lower layers need not know upper ones. */
export class Signal<T = void> {
	/** Each listener, and after it its owner. It is undefined until there is one, which saves RAM. */
	#entries: readonly unknown[] | undefined;

	/** Returns the function that ends the subscription. A method needs its `owner`, and no closure. */
	subscribe(listener: Listener<T>, owner?: object): () => void {
		this.#entries = [...(this.#entries ?? []), listener, owner];
		return () => {
			this.#entries = this.#entries?.filter(
				(_, at, all) => all[at & ~1] !== listener || all[at | 1] !== owner,
			);
		};
	}

	/** Ends every subscription of this owner. It saves keeping the functions that `subscribe` returns. */
	unsubscribe(owner: object): void {
		this.#entries = this.#entries?.filter((_, at, all) => all[at | 1] !== owner);
	}

	emit(value: T): void {
		const entries = this.#entries;
		for (let at = 0; entries && at < entries.length; at += 2) {
			const listener = entries[at] as Listener<T>;
			const owner = entries[at + 1];
			// An earlier listener may have closed this one's owner.
			if (entries === this.#entries || this.has(listener, owner)) listener.call(owner, value);
		}
	}

	private has(listener: Listener<T>, owner: unknown): boolean {
		const entries = this.#entries ?? [];
		return entries.some((entry, at) => entry === listener && entries[at + 1] === owner);
	}
}
