import type { Route } from "./routing-table";

const CAPACITY = 32;
const LIFETIME_MS = 30 * 60_000;

export interface FoundRoute extends Route {
	readonly foundAt: number;
}

/** Routes that were asked for, or that a frame has come by. The oldest makes room. */
export class FoundRoutes {
	readonly #destinations = new Uint32Array(CAPACITY);
	readonly #nextHops = new Uint32Array(CAPACITY);
	readonly #distances = new Uint8Array(CAPACITY);
	readonly #ours = new Uint8Array(CAPACITY);
	/** In seconds, from 1. */
	readonly #foundAt = new Uint32Array(CAPACITY);

	find(destination: number, now: number): FoundRoute | undefined {
		const index = this.#destinations.indexOf(destination);
		const foundAt = 1000 * this.#foundAt[index];
		if (index < 0 || this.#nextHops[index] === 0 || now - foundAt > LIFETIME_MS) return undefined;
		return {
			destination,
			nextHop: this.#nextHops[index],
			distance: this.#distances[index],
			metric: 0,
			isOurs: this.#ours[index] === 1,
			foundAt,
		};
	}

	add(destination: number, nextHop: number, distance: number, now: number): void {
		let index = this.#destinations.indexOf(destination);
		if (index < 0) {
			index = this.#foundAt.indexOf(Math.min(...this.#foundAt));
			this.#ours[index] = 0;
		}
		this.#destinations[index] = destination;
		this.#nextHops[index] = nextHop;
		this.#distances[index] = distance;
		this.#foundAt[index] = 1 + now / 1000;
	}

	markOurs(destination: number): void {
		const index = this.#destinations.indexOf(destination);
		if (index >= 0) this.#ours[index] = 1;
	}

	forget(neighbour: number): void {
		this.#nextHops.set(this.#nextHops.map((hop) => (hop === neighbour ? 0 : hop)));
	}
}
