/** Tells listeners that something happened, so that lower layers need not know upper ones. */
export class Signal<T = void> {
	#listeners: readonly ((value: T) => void)[] = [];

	/** Returns the function that ends the subscription. */
	subscribe(listener: (value: T) => void): () => void {
		this.#listeners = [...this.#listeners, listener];
		return () => {
			this.#listeners = this.#listeners.filter((other) => other !== listener);
		};
	}

	emit(value: T): void {
		for (const listener of this.#listeners) listener(value);
	}
}
