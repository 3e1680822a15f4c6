import { freezeGenerators } from "signalbox/system/generators";
import { type Advertised, decodeRoutes, type Frame, isNode, MAX_ADVERTISED } from "./frames";

export interface Neighbour {
	readonly address: number;
	sequence: number;
	/** From 0 to 15: frames heard in a row, less those missed. */
	score: number;
	heardAt: number;
	rssi: number;
	/** Milliseconds between its beacons. */
	period: number;
	/** Undefined until its first beacon tells whether it is a Signalbox. */
	isOurs: boolean | undefined;
}

export interface Route extends Advertised {
	readonly nextHop: number;
	/** The destination is a Signalbox, and will acknowledge. */
	readonly isOurs: boolean;
}

export const MAX_ROUTES = 64;
export const MAX_NEIGHBOURS = 16;
/** A loop counts up to this, and then dies. */
const MAX_DISTANCE = 16;
/** Two beacons in a row may be lost. */
const PERIODS_TO_LIVE = 3.1;
const STOCK_PERIOD_MS = 15_000;
/** A route's metric must be this much better to replace an equally long one. */
const HYSTERESIS = 32;

// A Signalbox lists itself first, at distance 0, which a stock node takes for the direct route that
// it already has. That record's metric is the beacon period. The low half of the other metrics is
// noise to a stock node, and holds a flag and a hash of the next hop.
export const PERIOD_UNIT_MS = 10_000;
const OURS = 0x01;
const NEXT_HOP_HASH = 0x0e;

function hashOf(address: number, sequence: number): number {
	return (Math.imul(address ^ (sequence << 9), 0x9e3779b1 + 2 * sequence) >>> 28) & NEXT_HOP_HASH;
}

/** Neighbours and routes. The routes are packed in arrays, since objects would take five times the RAM. */
export class RoutingTable {
	readonly neighbours: Neighbour[] = [];
	/** Counts routes that came, went or moved. */
	changes = 0;
	readonly #address: number;
	readonly #improved: boolean;
	readonly #destinations = new Uint32Array(MAX_ROUTES);
	readonly #nextHops = new Uint32Array(MAX_ROUTES);
	readonly #distances = new Uint8Array(MAX_ROUTES);
	readonly #metrics = new Uint8Array(MAX_ROUTES);
	readonly #ours = new Uint8Array(MAX_ROUTES);
	readonly #expiries = new Float64Array(MAX_ROUTES);
	#advertiseFrom = 0;

	/** Unless `improved`, it is as a stock node's: nothing expires. */
	constructor(address: number, improved: boolean) {
		this.#address = address;
		this.#improved = improved;
	}

	get count(): number {
		const free = this.#destinations.indexOf(0);
		return free < 0 ? MAX_ROUTES : free;
	}

	find(destination: number): Route | undefined {
		const index = this.#destinations.indexOf(destination);
		return index < 0 || destination === 0 ? undefined : this.route(index);
	}

	*routes(): Generator<Route> {
		for (let index = 0; index < this.count; index++) yield this.route(index);
	}

	/** Learns from any frame. */
	hear(frame: Frame, rssi: number, now: number): Neighbour {
		const { sender, sequence, source, hopCount, metric } = frame;
		const neighbour =
			this.neighbours.find(({ address }) => address === sender) ?? this.meet(sender);
		const gap = (sequence - neighbour.sequence) & 0xff;
		if (gap === 1) neighbour.score = Math.min(15, neighbour.score + 1);
		else if (gap > 1 || !this.#improved)
			neighbour.score = gap === 0 ? 0 : Math.max(0, neighbour.score - gap + 1);
		Object.assign(neighbour, { sequence, rssi, heardAt: now });
		const expiry = now + PERIODS_TO_LIVE * neighbour.period;
		this.offer(sender, neighbour, 1, 0, neighbour.isOurs, expiry);
		// Beacons know better than a passing frame how far its source is.
		if (hopCount > 0 && !this.find(source))
			this.offer(source, neighbour, hopCount + 1, metric, undefined, expiry);
		return neighbour;
	}

	hearBeacon(neighbour: Neighbour, { body, sequence }: Frame, now: number): void {
		const routes = decodeRoutes(body);
		const isOurs = routes[0]?.destination === neighbour.address && routes[0].distance === 0;
		const isWhole = routes.length < MAX_ADVERTISED;
		neighbour.isOurs = isOurs;
		if (isOurs) neighbour.period = Math.max(1, routes[0].metric) * PERIOD_UNIT_MS;
		const lifetime = PERIODS_TO_LIVE * neighbour.period;
		this.offer(neighbour.address, neighbour, 1, 0, isOurs, now + lifetime);

		const listed = [neighbour.address];
		const ownHash = hashOf(this.#address, sequence);
		for (const { destination, distance, metric } of routes) {
			// A distance of 0 or 255 is a stock node's guess, wrapped round or not.
			if (distance === 0 || !isNode(destination)) continue;
			listed.push(destination);
			// It may lead back through us. Another beacon's hash will tell.
			const mayLoop =
				this.#improved && isOurs && distance > 1 && (metric & NEXT_HOP_HASH) === ownHash;
			const isKnown =
				mayLoop && this.#nextHops[this.#destinations.indexOf(destination)] === neighbour.address;
			if (mayLoop && !(isKnown && distance + 1 <= (this.find(destination) as Route).distance))
				continue;
			const flag = isOurs && metric & OURS ? true : undefined;
			this.offer(
				destination,
				neighbour,
				distance + 1,
				metric,
				flag,
				now + (isWhole ? 1 : 2) * lifetime,
			);
		}
		if (!this.#improved || !isWhole) return;
		this.removeWhere(
			(index) =>
				this.#nextHops[index] === neighbour.address && !listed.includes(this.#destinations[index]),
		);
	}

	markOurs(destination: number): void {
		const index = this.#destinations.indexOf(destination);
		if (index >= 0) this.#ours[index] = 1;
	}

	/** Forgets what has not been heard of for too long. Returns when that can next happen. */
	expire(now: number): number {
		let next = Number.POSITIVE_INFINITY;
		if (!this.#improved) return next;
		for (const neighbour of [...this.neighbours]) {
			const expiry = neighbour.heardAt + PERIODS_TO_LIVE * neighbour.period;
			if (expiry <= now) this.forget(neighbour);
			else next = Math.min(next, expiry);
		}
		this.removeWhere((index) => {
			if (this.#expiries[index] > now) next = Math.min(next, this.#expiries[index]);
			return this.#expiries[index] <= now;
		});
		return next;
	}

	/** The records of the next beacon. A table that is too long for one goes out in turns. */
	advertise(sequence: number, period: number): Advertised[] {
		const { count } = this;
		const own = {
			destination: this.#address,
			distance: 0,
			metric: Math.min(255, Math.ceil(period / PERIOD_UNIT_MS)),
		};
		const records: Advertised[] = this.#improved ? [own] : [];
		const length = Math.min(count, MAX_ADVERTISED - records.length);
		for (let step = 0; step < length; step++) {
			const index = (this.#advertiseFrom + step) % count;
			const plain = this.#metrics[index];
			const metric = this.#improved
				? (plain & 0xf0) | hashOf(this.#nextHops[index], sequence) | this.#ours[index]
				: plain;
			records.push({
				destination: this.#destinations[index],
				distance: this.#distances[index],
				metric,
			});
		}
		this.#advertiseFrom =
			this.#improved && length < count ? (this.#advertiseFrom + length) % count : 0;
		return records;
	}

	private route(index: number): Route {
		return {
			destination: this.#destinations[index],
			nextHop: this.#nextHops[index],
			distance: this.#distances[index],
			metric: this.#metrics[index],
			isOurs: this.#ours[index] === 1,
		};
	}

	private meet(address: number): Neighbour {
		const { neighbours } = this;
		if (neighbours.length === MAX_NEIGHBOURS)
			this.forget(neighbours.reduce((a, b) => (b.heardAt < a.heardAt ? b : a)));
		const neighbour = {
			address,
			sequence: 0,
			score: 0,
			heardAt: 0,
			rssi: 0,
			period: STOCK_PERIOD_MS,
			isOurs: undefined,
		};
		neighbours.push(neighbour);
		return neighbour;
	}

	private forget(neighbour: Neighbour): void {
		this.neighbours.splice(this.neighbours.indexOf(neighbour), 1);
		this.removeWhere((index) => this.#nextHops[index] === neighbour.address);
	}

	private offer(
		destination: number,
		via: Neighbour,
		distance: number,
		advertised: number,
		isOurs: boolean | undefined,
		expiry: number,
	): void {
		if (destination === this.#address) return;
		const link = via.score === 0 ? 0 : 16 * via.score + 15;
		const metric = Math.floor((link + advertised * (distance - 1)) / distance);
		let index = this.#destinations.indexOf(destination);
		const isSameWay = index >= 0 && this.#nextHops[index] === via.address;
		if (distance > MAX_DISTANCE) {
			if (isSameWay) this.removeWhere((other) => other === index);
			return;
		}
		if (index < 0) {
			index = this.freeIndex(distance);
			if (index < 0) return;
			this.#ours[index] = 0;
		} else if (!isSameWay) {
			const margin = this.#improved ? HYSTERESIS : 0;
			const isAsLong = distance === this.#distances[index];
			if (isOurs) this.#ours[index] = 1;
			if (isAsLong ? metric <= this.#metrics[index] + margin : distance > this.#distances[index])
				return;
		}
		if (this.#destinations[index] !== destination || this.#distances[index] !== distance)
			this.changes++;
		this.#destinations[index] = destination;
		this.#nextHops[index] = via.address;
		this.#distances[index] = distance;
		this.#metrics[index] = metric;
		this.#expiries[index] = expiry;
		if (isOurs !== undefined) this.#ours[index] = Number(isOurs);
	}

	/** A full table gives up its longest route for a shorter one. */
	private freeIndex(distance: number): number {
		const { count } = this;
		if (count < MAX_ROUTES) return count;
		for (let longer = MAX_DISTANCE; longer > distance; longer--) {
			const index = this.#distances.indexOf(longer);
			if (index >= 0) return index;
		}
		return -1;
	}

	private removeWhere(isGone: (index: number) => boolean): void {
		const columns = [
			this.#destinations,
			this.#nextHops,
			this.#distances,
			this.#metrics,
			this.#ours,
			this.#expiries,
		];
		for (let index = this.count - 1, last = index; index >= 0; index--) {
			if (!isGone(index)) continue;
			for (const column of columns) column[index] = column[last];
			this.#destinations[last--] = 0;
			this.changes++;
		}
	}
}

freezeGenerators(RoutingTable.prototype.routes);
