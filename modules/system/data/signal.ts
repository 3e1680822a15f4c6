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
			(entries[at] as Listener<T>).call(entries[at + 1], value);
		}
	}
}
