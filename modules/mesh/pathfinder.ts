// The table holds the nearest nodes. The way to any other is asked for with a flood, which leaves
// the way back at each node. The reply goes along that, and leaves the way there.

import { viewOf } from "signalbox/system/bytes";
import type { Clock } from "signalbox/system/clock";
import { randomBytes } from "signalbox/system/entropy";
import { FoundRoutes } from "./found-routes";
import { BROADCAST, type Datagram, FIRST_TTL, type Frame, isNode } from "./frames";
import { DEAF, Kind } from "./neighbours";
import { Control } from "./outlet";
import type { Route, RoutingTable } from "./routing-table";

/** The address, then two random bytes in a request, or a distance and a flag in a reply. */
const MESSAGE_LENGTH = 6;
/** For this long, a way that a frame has just come by is trusted more than the beacons. */
const FRESH_MS = 120_000;

export class Pathfinder {
	readonly #address: number;
	readonly #table: RoutingTable;
	readonly #clock: Clock;
	readonly #found = new FoundRoutes();

	constructor(address: number, table: RoutingTable, clock: Clock) {
		this.#address = address;
		this.#table = table;
		this.#clock = clock;
	}

	/** The best route that is known. Its next hop may be one that seems not to hear us. */
	find(destination: number): Route | undefined {
		const now = this.#clock.now();
		const listed = this.#table.find(destination);
		const found = this.#found.find(destination, now);
		if (!found || !this.isUsable(found)) return listed;
		if (!listed) return found;
		const [penalty, other] = [this.penalty(listed), this.penalty(found)];
		const isFresh = now - found.foundAt < FRESH_MS && listed.distance > 1 && other <= penalty;
		const isBetter = isFresh || penalty > other + 1;
		return { ...(isBetter ? found : listed), isOurs: listed.isOurs || found.isOurs };
	}

	isUsable(route: Route | undefined): route is Route {
		return route !== undefined && this.penalty(route) < DEAF;
	}

	markOurs(destination: number): void {
		this.#table.markOurs(destination);
		this.#found.markOurs(destination);
	}

	request(destination: number): Datagram {
		const message = randomBytes(MESSAGE_LENGTH);
		viewOf(message).setUint32(0, destination);
		return { destination: BROADCAST, type: Control.request, message };
	}

	/** Keeps the way back, for an answer. */
	hear({ source, sender, hopCount }: Frame): void {
		this.#found.add(source, sender, hopCount + 1, this.#clock.now());
	}

	/** Returns a reply if it asks for us, or for a node behind a neighbour that cannot reply. */
	takeRequest(frame: Frame, message: Uint8Array): Datagram | undefined {
		if (message.length < MESSAGE_LENGTH) return undefined;
		this.hear(frame);
		this.markOurs(frame.source);
		const wanted = viewOf(message).getUint32(0);
		const route = this.#table.find(wanted);
		const isHidden =
			this.isUsable(route) && this.#table.links.kindOf(route.nextHop) !== Kind.confirming;
		if (wanted !== this.#address && !isHidden) return undefined;
		const { distance = 0, isOurs = true } = route ?? {};
		const reply = Uint8Array.of(...message.subarray(0, 4), distance, Number(isOurs));
		return { destination: frame.source, type: Control.reply, message: reply };
	}

	takeReply({ sender, hopCount }: Frame, message: Uint8Array): void {
		if (message.length < MESSAGE_LENGTH) return;
		const wanted = viewOf(message).getUint32(0);
		const distance = message[4] + hopCount + 1;
		if (!isNode(wanted) || distance > FIRST_TTL) return;
		this.#found.add(wanted, sender, distance, this.#clock.now());
		if (message[5] === 1) this.markOurs(wanted);
	}

	/** This neighbour has confirmed none of a frame's tries. */
	onFailure(neighbour: number): void {
		const { links } = this.#table;
		links.onFailure(links.slotOf(neighbour));
		this.#found.forget(neighbour);
	}

	private penalty({ nextHop }: Route): number {
		const { links } = this.#table;
		return links.penalty(links.slotOf(nextHop));
	}
}
