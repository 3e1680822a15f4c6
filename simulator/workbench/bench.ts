import type { BenchBoard } from "../board";
import type { Broker } from "../lan/broker";
import type { Pacer } from "../pacer";
import type { World } from "../world";

/** A running world, and the boards that the workbench shows of it. */
export class Bench {
	readonly world: World;
	readonly pacer: Pacer;
	readonly boards: { readonly board: BenchBoard; readonly url: string }[] = [];
	broker: Broker | undefined;

	constructor(world: World, pacer: Pacer) {
		this.world = world;
		this.pacer = pacer;
	}
}
