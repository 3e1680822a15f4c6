import type { Packet } from "signalbox/radio/radio";
import { SharedChannel, type SharedChannelOptions } from "signalbox/radio/shared-channel";
import type { Backlog } from "signalbox/system/backlog";
import type { Clock } from "signalbox/system/clock";
import { PatientAlarm, Turns } from "signalbox/system/turns";
import { Beacons } from "./beacons";
import { Broadcasts, Flag, MAX_OUTBOX } from "./broadcasts";
import { ChannelUsage } from "./channel-usage";
import { Deliveries, TAG } from "./deliveries";
import {
	BROADCAST,
	type Datagram,
	decodeDatagram,
	decodeFrame,
	FIRST_TTL,
	type Frame,
	HEADER_LENGTH,
	ROUTING,
} from "./frames";
import { DEAF, Kind } from "./neighbours";
import { Control, Outlet, type Unstamped } from "./outlet";
import { Pathfinder } from "./pathfinder";
import { RoutingTable } from "./routing-table";
import { fingerprint, Seen } from "./seen";

export interface MeshOptions
	extends Pick<SharedChannelOptions, "radio" | "airtime" | "band" | "settings" | "onError"> {
	readonly address: number;
	readonly clock: Clock;
	/** The study of a beacon queues with its work. */
	readonly backlog?: Backlog;
	/** Without it, the node behaves as a stock one does, but for the duty cycle. */
	readonly improved: boolean;
	/** "auto" hides its copies while a stock node is in earshot, since that would show each. */
	readonly flood: "auto" | "on" | "off";
	/** The least time between beacons, in ms; 0 sends none. */
	readonly interval: number;
	/** Whether the same datagram, from the same source, can only be a copy. */
	isUnique(datagram: Datagram): boolean;
	onDatagram(source: number, datagram: Datagram): void;
	onRoutesChanged(): void;
}

const STOCK_PAUSE = 10;
/** A crowd that starts together keeps the channel busy for most of a minute. */
const MAX_BACK_OFFS = 36;
const UNIQUE_FOR_MS = 1_800_000;
/** Any other text may be said again after this. */
const REPEATABLE_AFTER_MS = 60_000;
/** A plain Signalbox takes only loud copies, and gets as many as it would send itself. */
const LOUD_COPIES = 2;
/** A reply lets the flood that asked for it pass first. */
const REPLY_AFTER_AIRTIMES = 20;

/** A LoRaLayer2 node: beacons, routes, relaying. */
export class MeshNode {
	readonly table: RoutingTable;
	readonly paths: Pathfinder;
	readonly beacons: Beacons;
	/** By the frames of others. */
	readonly usage: ChannelUsage;
	readonly counts = { malformed: 0, duplicates: 0, relayed: 0, dropped: 0 };
	readonly channel: SharedChannel;
	readonly #options: MeshOptions;
	readonly #outlet: Outlet;
	readonly #broadcasts: Broadcasts;
	readonly #deliveries: Deliveries;
	/** Apart, so that busy hops do not make it forget a flood that is still going round. */
	readonly #floods = new Seen();
	readonly #frames = new Seen(32);
	readonly #upkeep: PatientAlarm;
	/** The rest of a beacon, which may be too long for one turn. */
	#study: Generator<void> | undefined;
	#flood: MeshOptions["flood"];
	#changesSeen = 0;

	constructor(options: MeshOptions) {
		const { address, improved, clock, radio, airtime, band, settings, onError } = options;
		this.#options = options;
		this.#upkeep = new PatientAlarm(options.backlog?.turns ?? new Turns(), this.tend, this);
		this.#flood = options.flood;
		this.table = new RoutingTable(address, improved);
		this.usage = new ChannelUsage(clock);
		this.paths = new Pathfinder(address, this.table, clock);
		this.channel = new SharedChannel({
			radio,
			airtime,
			band,
			settings,
			onError,
			sense: improved,
			sensesPower: true,
			maxBackOffs: MAX_BACK_OFFS,
			pause: improved ? 0 : STOCK_PAUSE,
			onPacket: (packet) => this.receive(packet),
			onDamaged: () => this.counts.malformed++,
		});
		const { links } = this.table;
		const outlet = new Outlet(address, this.channel);
		this.#outlet = outlet;
		this.#broadcasts = new Broadcasts(outlet, links);
		this.#deliveries = new Deliveries({ outlet, links, improved, paths: this.paths });
		this.beacons = new Beacons(options, outlet, this.table);
	}

	/** Milliseconds between beacons. */
	get period(): number {
		return this.beacons.period;
	}

	get floods(): boolean {
		return this.#options.improved && this.#flood !== "off";
	}

	/** Our own broadcasts that have not left yet, or are holding up the next. */
	get waiting(): number {
		return this.#options.improved ? this.#broadcasts.outbox.length : this.channel.queued;
	}

	/** For another broadcast. */
	get hasRoom(): boolean {
		return this.waiting < MAX_OUTBOX;
	}

	/** Returns false if there is no route, or too much is waiting. `onRelayed` is for a broadcast. */
	send(datagram: Datagram, onSent?: () => void, onRelayed?: () => void): boolean {
		const { improved, isUnique } = this.#options;
		const { frame, print } = this.#outlet.originate(datagram);
		if (!Number.isFinite(this.channel.waitFor(HEADER_LENGTH + frame.body.length))) return false;
		if (datagram.destination !== BROADCAST) return this.#deliveries.send(frame, print, onSent);
		if (!improved) return this.#outlet.send(frame, BROADCAST, { onSent });
		// A loud repetition of a line without an ID would be taken for the line said again.
		const loud = Math.max(1, isUnique(datagram) ? this.loudCopies : 0);
		return this.#broadcasts.send(frame, print, { loud, isSingle: !this.floods, onSent, onRelayed });
	}

	/** A broadcast for confirming Signalboxes alone, within this many hops. */
	announce(datagram: Datagram, hops = FIRST_TTL, { isSingle = true } = {}): boolean {
		const { frame, print } = this.#outlet.originate(datagram, hops);
		return this.#broadcasts.send(frame, print, { loud: 0, isQuiet: true, isSingle });
	}

	/** Asks the mesh for a route, which `onRoutesChanged` then tells of. False if nobody can be asked. */
	seek(destination: number): boolean {
		const canAsk = this.#options.improved && this.table.links.select(Kind.confirming) !== 0n;
		return canAsk && this.announce(this.paths.request(destination), FIRST_TTL, { isSingle: false });
	}

	/** Routes, and frames that are waiting, stay. */
	adjust({ flood, interval }: Pick<MeshOptions, "flood" | "interval">): void {
		this.#flood = flood;
		this.beacons.adjust(interval);
	}

	close(): void {
		this.#upkeep.cancel();
		for (const part of [this.beacons, this.#broadcasts, this.#deliveries, this.channel])
			part.close();
	}

	private get loudCopies(): number {
		return this.#flood === "on" || !this.table.links.kinds.includes(Kind.stock) ? LOUD_COPIES : 0;
	}

	private receive({ bytes, rssi }: Packet): void {
		const { address, clock, improved } = this.#options;
		const frame = decodeFrame(bytes);
		if (!frame || frame.sender === address) {
			this.counts.malformed++;
			return;
		}
		const now = clock.now();
		this.usage.add(this.channel.airtimeOf(bytes.length));
		while (this.#study) this.tend();
		const neighbour = this.table.hear(frame, rssi, now);
		if (frame.receiver === ROUTING) this.#study = this.table.studyBeacon(neighbour, frame, now);
		else if (improved && !neighbour.isOurs && !this.isNewFrame(fingerprint(0, bytes)))
			this.counts.duplicates++;
		else this.takeDatagram(frame, decodeDatagram(frame.body));
		// Only a beacon can bring an expiry nearer.
		if (this.#study || !this.#upkeep.pending) this.#upkeep.set(0);
		else this.tellChanges();
	}

	private isNewFrame(print: number): boolean {
		return this.#frames.add(print, this.#options.clock.now(), REPEATABLE_AFTER_MS);
	}

	private takeDatagram(frame: Frame, datagram: Datagram): void {
		const { improved } = this.#options;
		const print = fingerprint(frame.source, frame.body);
		if (frame.receiver === BROADCAST || (improved && datagram.destination === BROADCAST)) {
			this.takeBroadcast(frame, datagram, print);
		} else if (improved && datagram.type === Control.confirmation) {
			this.#broadcasts.hearConfirmation(frame.sender, datagram.message);
			if (frame.receiver === this.#options.address)
				this.#deliveries.hearConfirmation(frame.sender, datagram.message);
		} else {
			this.#deliveries.hear(frame.sender, print);
			this.takeUnicast(frame, datagram, print);
		}
	}

	private takeBroadcast(frame: Frame, datagram: Datagram, print: number): void {
		const { address, clock, improved, isUnique, onDatagram } = this.#options;
		const { links } = this.table;
		const isLoud = frame.receiver === BROADCAST;
		const isRequest = !isLoud && datagram.type === Control.request;
		// The reply could not go back this way.
		if (isRequest && links.penalty(links.slotOf(frame.sender)) >= DEAF) return;
		const unique = isRequest || isUnique(datagram);
		const isNew = this.#floods.add(
			print,
			clock.now(),
			unique ? UNIQUE_FOR_MS : REPEATABLE_AFTER_MS,
		);
		// A stock console sends the same bytes whenever the same line is typed.
		const isSaidAgain = !unique && isLoud && frame.hopCount === 0;
		if (frame.source === address || (improved && !isNew && !isSaidAgain)) {
			this.counts.duplicates++;
			this.#broadcasts.hearAgain(frame, print);
			return;
		}
		if ((isRequest || this.floods) && frame.ttl > 1) this.relay(frame, print, isRequest);
		else this.#broadcasts.hearAgain(frame, print);
		if (isRequest) this.answer(this.paths.takeRequest(frame, datagram.message));
		else onDatagram(frame.source, datagram);
	}

	private relay(frame: Frame, print: number, isRequest: boolean): void {
		const isQuiet = frame.receiver !== BROADCAST && (frame.metric & Flag.quiet) !== 0;
		// A name is not worth a second try: whoever misses it asks for it.
		const manner = {
			loud: isQuiet ? 0 : this.loudCopies,
			isQuiet,
			isSingle: isQuiet && !isRequest,
		};
		const isTaken = this.#broadcasts.relay(this.nextHopOf(frame), print, frame.sender, manner);
		this.counts[isTaken ? "relayed" : "dropped"]++;
	}

	private answer(reply: Datagram | undefined): void {
		if (!reply) return;
		const { frame, print } = this.#outlet.originate(reply);
		this.#deliveries.send(frame, print, undefined, REPLY_AFTER_AIRTIMES);
	}

	private takeUnicast(frame: Frame, datagram: Datagram, print: number): void {
		const { address, improved, onDatagram, onRoutesChanged } = this.#options;
		const { sender, source, receiver } = frame;
		const kind = this.table.links.kindOf(sender);
		const repeats = improved && (kind === Kind.confirming || kind === Kind.unknown);
		const isForUs = datagram.destination === address;
		if (receiver !== address) {
			// What a confirming neighbour gives to another hop will come by that one.
			if (isForUs && !(improved && kind === Kind.confirming)) onDatagram(source, datagram);
			return;
		}
		const tag = kind === Kind.confirming ? frame.metric & TAG : frame.sequence;
		const canTake = isForUs || this.#deliveries.hasRoom;
		const isRepeated = repeats && canTake && !this.isNewFrame(print ^ sender ^ (tag << 24));
		if (isRepeated || (repeats && isForUs)) this.#outlet.confirm(sender, print);
		if (isRepeated) {
			this.counts.duplicates++;
			return;
		}
		const isReply = improved && datagram.type === Control.reply;
		if (improved && source !== address) this.paths.hear(frame);
		if (isReply) this.paths.takeReply(frame, datagram.message);
		if (!isForUs) this.forward(frame, print);
		else if (isReply) onRoutesChanged();
		else onDatagram(source, datagram);
	}

	private forward(frame: Frame, print: number): void {
		const mayGoOn = frame.ttl > 1 && frame.source !== this.#options.address;
		const isTaken = mayGoOn && this.#deliveries.send(this.nextHopOf(frame), print);
		this.counts[isTaken ? "relayed" : "dropped"]++;
	}

	private nextHopOf({ ttl, source, hopCount, body }: Frame): Unstamped {
		const metric = this.table.find(source)?.metric ?? 0;
		return { ttl: ttl - 1, source, hopCount: hopCount + 1, metric, body };
	}

	private tend(): void {
		if (this.#study) {
			if (this.#study.next().done) this.#study = undefined;
			this.#upkeep.set(0);
			return;
		}
		const now = this.#options.clock.now();
		const next = this.table.expire(now);
		if (next !== Number.POSITIVE_INFINITY) this.#upkeep.set(next - now);
		this.tellChanges();
	}

	private tellChanges(): void {
		if (this.table.changes === this.#changesSeen) return;
		this.#changesSeen = this.table.changes;
		this.#options.onRoutesChanged();
		this.beacons.onRoutesChanged();
	}
}
