import { freezeGenerators } from "signalbox/system/generators";
import { type Advertised, decodeRoutes, type Frame, isNode, MAX_ADVERTISED } from "./frames";
import { bitOf, DEAF, Kind, MAX_NEIGHBOURS, type Neighbour, Neighbours } from "./neighbours";
import {
	encodeMarks,
	gradeOf,
	hashOf,
	isMarkedOurs,
	kindOfSender,
	MAX_DISTANCE,
	mayLeadBack,
	PERIOD_UNIT_MS,
	penaltyOf,
} from "./route-records";

export type { Neighbour };
export { MAX_NEIGHBOURS, PERIOD_UNIT_MS };

export interface Route extends Advertised {
	readonly nextHop: number;
	/** The destination is a Signalbox, and will acknowledge. */
	readonly isOurs: boolean;
}

/** What one frame tells of the routes by its sender. */
interface Source {
	readonly slot: number;
	readonly metric: number;
	readonly penalty: number;
	readonly now: number;
	readonly expiry: number;
}

export const MAX_ROUTES = 64;
const RECORDS_IN_A_STEP = 13;
const STOCK_PERIOD_MS = 15_000;
/** A stock node offers a route for ever. It is listed for this long after the last sign of life. */
export const HEARSAY_MS = 45 * 60_000;

/** Routes to the nearest nodes, packed in arrays, since objects would take five times the RAM. */
export class RoutingTable {
	readonly links = new Neighbours();
	/** Counts routes that came, went or moved. */
	changes = 0;
	readonly #address: number;
	readonly #improved: boolean;
	readonly #destinations = new Uint32Array(MAX_ROUTES);
	/** Each next hop's slot among the neighbours. */
	readonly #slots = new Uint8Array(MAX_ROUTES);
	readonly #distances = new Uint8Array(MAX_ROUTES);
	readonly #metrics = new Uint8Array(MAX_ROUTES);
	/** Of the way beyond the next hop. */
	readonly #penalties = new Uint8Array(MAX_ROUTES);
	readonly #ours = new Uint8Array(MAX_ROUTES);
	/** 1 while only a stock node speaks for it. It is then used, but neither listed nor passed on. */
	readonly #dormant = new Uint8Array(MAX_ROUTES);
	/** Both in seconds. */
	readonly #expiries = new Uint32Array(MAX_ROUTES);
	readonly #heardAt = new Uint32Array(MAX_ROUTES);
	#advertiseFrom = 0;
	#draftEnd = 0;
	#period = 0;

	/** Unless `improved`, it is as a stock node's: the shortest route wins, and nothing expires. */
	constructor(address: number, improved: boolean) {
		this.#address = address;
		this.#improved = improved;
	}

	get neighbours(): Neighbour[] {
		const { links } = this;
		return links.addressesOf(-1n).map((address) => links.describe(links.slotOf(address)));
	}

	/** Of the routes that are listed. */
	get count(): number {
		const { size } = this;
		if (!this.#dormant.includes(1)) return size;
		return this.#dormant.subarray(0, size).reduce((count, flag) => count - flag, size);
	}

	find(destination: number): Route | undefined {
		const index = this.#destinations.indexOf(destination);
		return index < 0 || destination === 0 ? undefined : this.route(index);
	}

	*routes(): Generator<Route> {
		for (let index = 0; index < this.size; index++)
			if (!this.#dormant[index]) yield this.route(index);
	}

	/** Dormant ones too. Undefined past the last. */
	at(index: number): Route | undefined {
		return index < this.size ? this.route(index) : undefined;
	}

	/** Of the nearest node after so many; Infinity if there are no more. */
	distanceBeyond(count: number): number {
		const { size } = this;
		return size > count ? this.#distances.slice(0, size).sort()[count] : Number.POSITIVE_INFINITY;
	}

	/** When it last gave a sign of life, or a Signalbox spoke for it. */
	heardAt(destination: number): number {
		return 1000 * this.#heardAt[this.#destinations.indexOf(destination)];
	}

	/** Learns from any frame. */
	hear(frame: Frame, rssi: number, now: number): Neighbour {
		const { sender, source, hopCount, metric } = frame;
		const { links } = this;
		const known = links.slotOf(sender);
		const slot = known < 0 ? this.meet(sender) : known;
		links.hear(slot, frame, rssi, now, !this.#improved);
		const neighbour = links.describe(slot);
		const from = this.sourceAt(slot, now);
		this.offer(from, { destination: sender, distance: 1, metric: 0 }, 0, neighbour.isOurs);
		// Beacons know better than a passing frame how far its source is.
		if (hopCount > 0 && !this.#destinations.includes(source))
			this.offer(from, { destination: source, distance: hopCount + 1, metric }, 0, undefined);
		this.revive(this.#destinations.indexOf(source), now);
		return neighbour;
	}

	hearBeacon(neighbour: Neighbour, frame: Frame, now: number): void {
		for (const _ of this.studyBeacon(neighbour, frame, now));
	}

	/** The same in steps, between which nothing else may be heard or expire. */
	*studyBeacon({ address }: Neighbour, frame: Frame, now: number): Generator<void> {
		const { links } = this;
		const slot = links.slotOf(address);
		const records = decodeRoutes(frame.body);
		const kind = kindOfSender(frame, records);
		const isWhole = records.length < MAX_ADVERTISED;
		const isStock = kind === Kind.stock;
		links.kinds[slot] = kind;
		links.periods[slot] =
			(isStock ? STOCK_PERIOD_MS : Math.max(1, records[0].metric) * PERIOD_UNIT_MS) / 1000;
		if (this.#improved) this.learnLinks(slot, records, isWhole);
		const direct = this.sourceAt(slot, now);
		this.offer(direct, { destination: address, distance: 1, metric: 0 }, 0, !isStock);

		const from = isWhole ? direct : { ...direct, expiry: 2 * direct.expiry - now };
		const ownHash = hashOf(this.#address, frame.sequence);
		let count = 0;
		for (const record of records) {
			if (count++ % RECORDS_IN_A_STEP === 0) yield;
			const { destination, distance, metric } = record;
			// A distance of 0 or 255 is a stock node's guess, wrapped round or not.
			if (distance === 0 || !isNode(destination)) continue;
			// Another beacon's hash will tell whether it does.
			if (this.#improved && mayLeadBack(record, kind, ownHash)) {
				const index = this.#destinations.indexOf(destination);
				if (this.#slots[index] !== slot || distance >= this.#distances[index]) continue;
			}
			const onward = { destination, distance: distance + 1, metric };
			this.offer(from, onward, penaltyOf(record, kind), isMarkedOurs(record, kind) || undefined);
		}
		if (!this.#improved || !isWhole) return;
		const listed = [address, ...records.map(({ destination }) => destination)];
		this.removeWhere(
			(index) => this.#slots[index] === slot && !listed.includes(this.#destinations[index]),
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
		const isOver = (expiry: number): boolean => {
			if (expiry > now) next = Math.min(next, expiry);
			return expiry <= now;
		};
		this.links.addresses.forEach((address, slot) => {
			if (address !== 0 && isOver(this.links.expiry(slot))) this.forget(slot);
		});
		this.removeWhere((index) => {
			const isHearsay = this.#distances[index] > 1 && this.isByStock(index);
			if (isHearsay && !this.#dormant[index] && isOver(1000 * this.#heardAt[index] + HEARSAY_MS)) {
				this.#dormant[index] = 1;
				this.changes++;
			}
			return isOver(1000 * this.#expiries[index]);
		});
		return next;
	}

	/** The records of the next beacon. A table that is too long for one goes out in turns. */
	advertise(sequence: number, period: number): Advertised[] {
		const records = this.draft(sequence, period);
		this.onAdvertised(period);
		return records;
	}

	/** The same, for a beacon that may yet have to wait. `onAdvertised` follows when it leaves. */
	draft(sequence: number, period: number): Advertised[] {
		const { size } = this;
		const metric = Math.min(255, Math.ceil(period / PERIOD_UNIT_MS));
		const records = this.#improved ? [{ destination: this.#address, distance: 0, metric }] : [];
		let step = 0;
		for (; step < size && records.length < MAX_ADVERTISED; step++) {
			const index = (this.#advertiseFrom + step) % size;
			if (!this.#dormant[index]) records.push(this.recordOf(index, sequence));
		}
		this.#draftEnd = this.#improved && step < size ? (this.#advertiseFrom + step) % size : 0;
		return records;
	}

	onAdvertised(period: number): void {
		this.#advertiseFrom = this.#draftEnd;
		this.#period = period;
		this.links.onBeaconSent();
	}

	private get size(): number {
		const free = this.#destinations.indexOf(0);
		return free < 0 ? MAX_ROUTES : free;
	}

	private route(index: number): Route {
		return {
			destination: this.#destinations[index],
			nextHop: this.links.addresses[this.#slots[index]],
			distance: this.#distances[index],
			metric: this.#metrics[index],
			isOurs: this.#ours[index] === 1,
		};
	}

	private recordOf(index: number, sequence: number): Advertised {
		const { links } = this;
		const destination = this.#destinations[index];
		const distance = this.#distances[index];
		if (!this.#improved) return { destination, distance, metric: this.#metrics[index] };
		const hop = this.#slots[index];
		const slot = distance === 1 ? hop : links.addresses.indexOf(destination);
		const penalty = this.#penalties[index] + links.penalty(hop);
		const hash = hashOf(links.addresses[hop], sequence);
		return {
			destination,
			distance: penalty >= DEAF ? MAX_DISTANCE : distance,
			metric: encodeMarks(penalty, slot < 0 ? 0 : links.grade(slot), hash, this.#ours[index]),
		};
	}

	private penaltyAt(index: number): number {
		return this.#penalties[index] + this.links.penalty(this.#slots[index]);
	}

	private isByStock(index: number): boolean {
		return this.links.kinds[this.#slots[index]] === Kind.stock;
	}

	private sourceAt(slot: number, now: number): Source {
		const { links } = this;
		const [metric, penalty] = [links.metric(slot), links.penalty(slot)];
		return { slot, metric, penalty, now, expiry: links.expiry(slot) };
	}

	/** From a beacon: how well its sender hears us, and which of our neighbours it reaches. */
	private learnLinks(slot: number, records: readonly Advertised[], isWhole: boolean): void {
		const { links } = this;
		const kind = links.kinds[slot];
		let reach = isWhole ? 0n : links.reach[slot];
		let own: Advertised | undefined;
		for (const record of records) {
			if (record.destination === this.#address) own = record;
			const other = links.slotOf(record.destination);
			if (other < 0) continue;
			const isReached = record.distance === 1 && penaltyOf(record, kind) === 0;
			reach = isReached ? reach | bitOf(other) : reach & ~bitOf(other);
		}
		links.reach[slot] = reach;
		// Only a confirming Signalbox is sure to list us within two beacons.
		if (own || isWhole || kind === Kind.confirming)
			links.hearReport(slot, own ? gradeOf(own, kind) : 0, isWhole || own !== undefined);
	}

	private meet(address: number): number {
		const slot = this.links.slotForNewcomer();
		if (this.links.addresses[slot] !== 0) this.forget(slot);
		// Until its beacon tells, its period is likely to be ours.
		this.links.add(slot, address, Math.max(STOCK_PERIOD_MS, this.#period));
		return slot;
	}

	private forget(slot: number): void {
		this.links.remove(slot);
		this.removeWhere((index) => this.#slots[index] === slot);
	}

	private revive(index: number, now: number): void {
		if (index < 0) return;
		this.changes += this.#dormant[index];
		this.#dormant[index] = 0;
		this.#heardAt[index] = now / 1000;
	}

	private offer(
		from: Source,
		{ destination, distance, metric: advertised }: Advertised,
		penalty: number,
		isOurs: boolean | undefined,
	): void {
		if (destination === this.#address) return;
		const metric = Math.floor((from.metric + advertised * (distance - 1)) / distance);
		let index = this.#destinations.indexOf(destination);
		const isNew = index < 0;
		const isSameWay = this.#slots[index] === from.slot;
		if (distance > MAX_DISTANCE) {
			if (isSameWay) this.removeWhere((other) => other === index);
			return;
		}
		if (isNew) {
			index = this.freeIndex(distance);
			if (index < 0) return;
			this.#ours[index] = this.#dormant[index] = 0;
		} else if (!isSameWay) {
			if (isOurs) this.#ours[index] = 1;
			if (!this.isBetter(index, distance, metric, penalty + from.penalty)) return;
		}
		if (!isSameWay || this.#distances[index] !== distance) this.changes++;
		this.#destinations[index] = destination;
		this.#slots[index] = from.slot;
		this.#distances[index] = distance;
		this.#metrics[index] = metric;
		this.#penalties[index] = penalty;
		this.#expiries[index] = Math.ceil(from.expiry / 1000);
		if (isOurs !== undefined) this.#ours[index] = Number(isOurs);
		if (isNew || distance === 1 || !this.isByStock(index)) this.revive(index, from.now);
	}

	/** Of two that cost the same, the shorter wins, and else the one in use. */
	private isBetter(index: number, distance: number, metric: number, penalty: number): boolean {
		const saved = this.#distances[index] - distance;
		if (this.#improved) return saved + this.penaltyAt(index) + Math.sign(saved) / 2 > penalty;
		return saved === 0 ? metric > this.#metrics[index] : saved > 0;
	}

	/** A full table gives up a dormant route, or its longest for a shorter one. */
	private freeIndex(distance: number): number {
		const { size } = this;
		if (size < MAX_ROUTES) return size;
		if (this.#dormant.includes(1)) return this.#dormant.indexOf(1);
		const longest = Math.max(...this.#distances);
		return longest > distance ? this.#distances.indexOf(longest) : -1;
	}

	private removeWhere(isGone: (index: number) => boolean): void {
		const ways = [this.#destinations, this.#slots, this.#distances, this.#metrics, this.#penalties];
		const columns = [...ways, this.#ours, this.#dormant, this.#expiries, this.#heardAt];
		for (let index = this.size - 1, last = index; index >= 0; index--) {
			if (!isGone(index)) continue;
			for (const column of columns) column[index] = column[last];
			this.#dormant[last] = 0;
			this.#destinations[last--] = 0;
			this.changes++;
		}
	}
}

freezeGenerators(RoutingTable.prototype.routes, RoutingTable.prototype.studyBeacon);
