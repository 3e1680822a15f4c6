/** About as many made-up names of ten letters as the firmware's heap has room for. */
const MAX_NAMES = 600;

/** XS keeps the name of every property for good. This counts those that a text was made into. */
export class PropertyNames {
	readonly #names = new Set<string>();

	get count(): number {
		return this.#names.size;
	}

	add(name: string): void {
		if (!/^\d+$/.test(name)) this.#names.add(name);
		if (this.#names.size > MAX_NAMES) throw new Error("XS's memory is full of property names");
	}
}
