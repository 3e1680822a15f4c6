import type { BenchBoard } from "../board";
import type { Pacer } from "../pacer";
import type { World } from "../world";

/** A running world, and the boards that the workbench shows of it. */
export class Bench {
	readonly world: World;
	readonly pacer: Pacer;
	readonly boards: { readonly board: BenchBoard; readonly url: string }[] = [];
	/** The Unix time, in ms, at which virtual time was 0. */
	readonly epoch = Date.now();

	constructor(world: World, pacer: Pacer) {
		this.world = world;
		this.pacer = pacer;
	}
}
