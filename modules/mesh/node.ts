import type { Packet } from "signalbox/radio/radio";
import { SharedChannel, type SharedChannelOptions } from "signalbox/radio/shared-channel";
import { Alarm, type Clock } from "signalbox/system/clock";
import { randomFraction } from "signalbox/system/entropy";
import { Flooder } from "./flood";
import {
	BROADCAST,
	type Datagram,
	decodeDatagram,
	decodeFrame,
	encodeDatagram,
	encodeFrame,
	encodeRoutes,
	FIRST_TTL,
	type Frame,
	HEADER_LENGTH,
	MAX_ADVERTISED,
	ROUTE_LENGTH,
	ROUTING,
} from "./frames";
import { PERIOD_UNIT_MS, RoutingTable } from "./routing-table";
import { fingerprint, Seen } from "./seen";

export interface MeshOptions
	extends Pick<SharedChannelOptions, "radio" | "airtime" | "band" | "settings" | "onError"> {
	readonly address: number;
	readonly clock: Clock;
	/** Without it, the node behaves as a stock one does, but for the duty cycle. */
	readonly improved: boolean;
	/** "auto" floods unless a stock node is in earshot, since that would show each copy. */
	readonly flood: "auto" | "on" | "off";
	/** The least time between beacons, in ms; 0 sends none. */
	readonly interval: number;
	/** Whether the same datagram, from the same source, can only be a copy. */
	isUnique(datagram: Datagram): boolean;
	onDatagram(source: number, datagram: Datagram): void;
	onRoutesChanged(): void;
}

/** A frame before it gets this hop's addresses and sequence number. */
type Unstamped = Omit<Frame, "sender" | "receiver" | "sequence">;

/** Of the air, or of the duty cycle if that is less, that beacons may take. */
const BEACON_SHARE = 0.01;
const BEACON_SHARE_OF_DUTY = 0.25;
/** Beacons that may follow changes at once. One is earned back with every other regular one. */
const EARLY_BEACONS = 5;
const STOCK_PAUSE = 10;
const UNIQUE_FOR_MS = 1_800_000;
/** Any other text may be said again after this. */
const REPEATABLE_AFTER_MS = 60_000;
const MAX_FLOOD_HOPS = 12;

/** A LoRaLayer2 node: beacons, routes, relaying. */
export class MeshNode {
	readonly table: RoutingTable;
	readonly counts = { malformed: 0, duplicates: 0, relayed: 0, dropped: 0 };
	readonly channel: SharedChannel;
	#options: MeshOptions;
	readonly #seen = new Seen();
	readonly #flooder = new Flooder(() => this.table.neighbours);
	readonly #beacon = new Alarm(this.queueBeacon, this);
	readonly #expiry = new Alarm(this.afterLearning, this);
	#sequence = 0;
	#beaconAt = 0;
	#earlyBeacons = EARLY_BEACONS;
	#changesSeen = 0;

	constructor(options: MeshOptions) {
		this.#options = options;
		this.table = new RoutingTable(options.address, options.improved);
		const { radio, airtime, band, settings, onError } = options;
		this.channel = new SharedChannel({
			radio,
			airtime,
			band,
			settings,
			onError,
			sense: options.improved,
			pause: options.improved ? 0 : STOCK_PAUSE,
			onPacket: (packet) => this.receive(packet),
			onDamaged: () => this.counts.malformed++,
		});
		this.planBeacon(options.improved ? this.shortWait : options.interval * randomFraction());
	}

	/** Milliseconds between beacons, which grows with the table. */
	get period(): number {
		const { improved, interval, band } = this.#options;
		const share = Math.min(BEACON_SHARE, BEACON_SHARE_OF_DUTY * band.dutyCycle);
		const needed = this.channel.airtimeOf(this.beaconLength) / share;
		return improved
			? Math.min(255, Math.ceil(Math.max(interval, needed) / PERIOD_UNIT_MS)) * PERIOD_UNIT_MS
			: interval;
	}

	get floods(): boolean {
		const { improved, flood } = this.#options;
		return (
			improved &&
			(flood === "on" ||
				(flood === "auto" && this.table.neighbours.every(({ isOurs }) => isOurs !== false)))
		);
	}

	/** Returns false if there is no route, or the queue is full. */
	send(datagram: Datagram, onSent?: () => void): boolean {
		const { address, isUnique } = this.#options;
		const frame = {
			ttl: FIRST_TTL,
			source: address,
			hopCount: 0,
			metric: 0,
			body: encodeDatagram(datagram),
		};
		if (datagram.destination !== BROADCAST)
			return this.forward(frame, datagram.destination, onSent);
		return this.queue(
			frame,
			() => BROADCAST,
			() => {
				if (this.floods && isUnique(datagram)) this.flood(frame, fingerprint(address, frame.body));
				onSent?.();
			},
		);
	}

	/** Routes, and frames that are waiting, stay. */
	adjust({ flood, interval }: Pick<MeshOptions, "flood" | "interval">): void {
		const isNewInterval = interval !== this.#options.interval;
		this.#options = { ...this.#options, flood, interval };
		if (interval === 0) this.#beacon.cancel();
		// Neighbours learn the new period from the next beacon, and would drop us if it came late.
		else if (isNewInterval) this.planBeacon(this.shortWait);
	}

	close(): void {
		this.#beacon.cancel();
		this.#expiry.cancel();
		this.#flooder.close();
		this.channel.close();
	}

	private get beaconLength(): number {
		return HEADER_LENGTH + ROUTE_LENGTH * Math.min(MAX_ADVERTISED, this.table.count + 1);
	}

	private get shortWait(): number {
		return this.channel.airtimeOf(this.beaconLength) * (2 + 16 * randomFraction());
	}

	private planBeacon(delay: number): void {
		if (this.#options.interval === 0) return;
		this.#beaconAt = this.#options.clock.now() + delay;
		this.#beacon.set(delay);
	}

	private queueBeacon(): void {
		const { address, improved } = this.#options;
		const planNext = (): void =>
			this.planBeacon(this.period * (improved ? 0.8 + 0.2 * randomFraction() : 1));
		// Its routes are those at the time it leaves, which may be a few more.
		const length = Math.min(255, this.beaconLength + 8 * ROUTE_LENGTH);
		const build = (): Uint8Array => {
			const room = Math.floor((length - HEADER_LENGTH) / ROUTE_LENGTH);
			const body = encodeRoutes(
				this.table.advertise(this.#sequence & 0xff, this.period).slice(0, room),
			);
			this.#earlyBeacons = Math.min(EARLY_BEACONS, this.#earlyBeacons + 0.5);
			return this.stamp({ ttl: 1, source: address, hopCount: 0, metric: 0, body }, ROUTING);
		};
		if (!this.channel.send({ length, build, onSent: planNext })) planNext();
	}

	private stamp(frame: Unstamped, receiver: number): Uint8Array {
		return encodeFrame({
			...frame,
			sender: this.#options.address,
			receiver,
			sequence: this.#sequence++ & 0xff,
		});
	}

	/** The sequence number and the next hop are those at the time it leaves. */
	private queue(
		frame: Unstamped,
		receiver: () => number | undefined,
		onSent?: () => void,
	): boolean {
		const build = (): Uint8Array | undefined => {
			const nextHop = receiver();
			return nextHop === undefined ? undefined : this.stamp(frame, nextHop);
		};
		return this.channel.send({ length: HEADER_LENGTH + frame.body.length, build, onSent });
	}

	private forward(frame: Unstamped, destination: number, onSent?: () => void): boolean {
		const nextHop = (): number | undefined => this.table.find(destination)?.nextHop;
		return nextHop() !== undefined && this.queue(frame, nextHop, onSent);
	}

	private flood(frame: Unstamped, print: number, from?: number): boolean {
		return this.#flooder.start({
			print,
			airtime: this.channel.airtimeOf(HEADER_LENGTH + frame.body.length),
			isOwn: from === undefined,
			holders: from === undefined ? [] : [from, frame.source],
			transmit: (isWanted, onSent) =>
				this.queue(frame, () => (isWanted() ? BROADCAST : undefined), onSent),
		});
	}

	private receive({ bytes, rssi }: Packet): void {
		const { address, clock, improved } = this.#options;
		const frame = decodeFrame(bytes);
		if (!frame || frame.sender === address) {
			this.counts.malformed++;
			return;
		}
		const now = clock.now();
		const isCopy =
			improved &&
			frame.receiver !== ROUTING &&
			!this.#seen.add(fingerprint(0, bytes), now, REPEATABLE_AFTER_MS);
		const neighbour = this.table.hear(frame, rssi, now);
		if (frame.receiver === ROUTING) this.table.hearBeacon(neighbour, frame, now);
		else if (isCopy) this.counts.duplicates++;
		else if (frame.receiver === BROADCAST) this.takeBroadcast(frame, now);
		else this.takeUnicast(frame);
		this.afterLearning();
	}

	private takeBroadcast(frame: Frame, now: number): void {
		const { address, improved, isUnique, onDatagram } = this.#options;
		const datagram = decodeDatagram(frame.body);
		const print = fingerprint(frame.source, frame.body);
		const unique = isUnique(datagram);
		const isNew = this.#seen.add(print, now, unique ? UNIQUE_FOR_MS : REPEATABLE_AFTER_MS);
		// A stock console sends the same bytes whenever the same line is typed.
		const isSaidAgain = !unique && frame.hopCount === 0;
		if (frame.source === address || (improved && !isNew && !isSaidAgain)) {
			this.counts.duplicates++;
			this.#flooder.hearAgain(print, frame.sender);
			return;
		}
		if (this.floods && frame.ttl > 1 && frame.hopCount < MAX_FLOOD_HOPS) {
			this.counts[this.flood(this.nextHopOf(frame), print, frame.sender) ? "relayed" : "dropped"]++;
		}
		onDatagram(frame.source, datagram);
	}

	private takeUnicast(frame: Frame): void {
		const { address, onDatagram } = this.#options;
		const datagram = decodeDatagram(frame.body);
		if (datagram.destination === address) onDatagram(frame.source, datagram);
		else if (frame.receiver === address) {
			const relayed =
				frame.ttl > 1 &&
				frame.source !== address &&
				this.forward(this.nextHopOf(frame), datagram.destination);
			this.counts[relayed ? "relayed" : "dropped"]++;
		}
	}

	private nextHopOf({ ttl, source, hopCount, body }: Frame): Unstamped {
		return {
			ttl: ttl - 1,
			source,
			hopCount: hopCount + 1,
			metric: this.table.find(source)?.metric ?? 0,
			body,
		};
	}

	private afterLearning(): void {
		const { clock, improved, onRoutesChanged } = this.#options;
		const now = clock.now();
		const next = this.table.expire(now);
		if (next !== Number.POSITIVE_INFINITY) this.#expiry.set(next - now);
		if (this.table.changes === this.#changesSeen) return;
		this.#changesSeen = this.table.changes;
		onRoutesChanged();
		const wait = this.shortWait;
		if (
			!improved ||
			this.#earlyBeacons < 1 ||
			!this.#beacon.pending ||
			this.#beaconAt < now + 2 * wait
		)
			return;
		this.#earlyBeacons -= 1.5;
		this.planBeacon(wait);
	}
}
