import { cleanNick, decodeMessage, lineOf, Type } from "signalbox/mesh/chat-format";
import { PRIVATE_CHANNEL } from "signalbox/mesh/chat-history";
import { ChatRoom, type RoomOptions } from "signalbox/mesh/chat-room";
import { BROADCAST, formatAddress, MAX_MESSAGE_LENGTH } from "signalbox/mesh/frames";
import { fingerprint, Seen } from "signalbox/mesh/seen";
import {
	MAX_QUEUED_FRAMES,
	SharedChannel,
	type SharedChannelOptions,
} from "signalbox/radio/shared-channel";
import { encodeUtf8 } from "signalbox/system/bytes";
import type { Clock } from "signalbox/system/clock";
import { randomFraction } from "signalbox/system/entropy";
import { counted } from "signalbox/system/text";
import { PatientAlarm } from "signalbox/system/turns";
import type { Heard, Line, Network } from "./network";

export interface ClientOptions
	extends RoomOptions,
		Pick<SharedChannelOptions, "radio" | "airtime" | "band" | "settings"> {
	readonly clock: Clock;
	readonly network: Network;
	readonly hasPrivateChannel: boolean;
}

/** Until a node is heard with a name, its address stands for it. */
const UNNAMED = "!";
const REMEMBER_MS = 600_000;
const FIRST_NAME_MS = 15_000;
/** Our name goes out no more often than this, whoever asks. */
const NAME_GAP_MS = 600_000;
const BUSY_WAIT_MS = 60_000;
/** Our latest messages, which are watched for a relay. */
const MAX_WATCHED = 12;

/** Chat as a client of another mesh, for which it relays nothing. */
export class ClientChat extends ChatRoom {
	readonly channel: SharedChannel;
	readonly counts = { heard: 0, malformed: 0, duplicates: 0, direct: 0 };
	/** Where a message goes that names no channel. */
	readonly usualChannel: number;
	readonly #options: ClientOptions;
	readonly #seen = new Seen();
	readonly #watched = new Map<number, number>();
	readonly #naming: PatientAlarm;
	#introduction: Generator<void, Uint8Array> | undefined;
	/** Messages that wait for a turn of their own, to be encrypted. */
	#unencoded = 0;
	#stranger: number | undefined;
	#namedAt = Number.NEGATIVE_INFINITY;

	constructor(options: ClientOptions) {
		super(options);
		const { network, backlog, hasPrivateChannel } = options;
		this.#options = options;
		this.#naming = new PatientAlarm(backlog.turns, this.introduce, this);
		this.usualChannel = hasPrivateChannel ? PRIVATE_CHANNEL : BROADCAST;
		this.recallHistory();
		this.channel = new SharedChannel({
			...options,
			sense: true,
			pause: network.pause,
			maxBackOffs: network.maxBackOffs,
			backOff: (busyLooks) => network.backOff?.(busyLooks) ?? 0,
			onPacket: ({ bytes }) => backlog.add(() => this.receive(bytes)),
			onDamaged: () => this.counts.malformed++,
		});
		this.#naming.set(FIRST_NAME_MS * (1 + randomFraction()));
	}

	get maxLength(): number {
		return MAX_MESSAGE_LENGTH;
	}

	roomFor(nick: string): number {
		return this.#options.network.roomFor(nick, nick !== this.nick);
	}

	/** Throws a RangeError if the text is too long for the network. */
	send(message: Uint8Array, destination = this.usualChannel): boolean {
		const { nick = this.nick, text } = decodeMessage(message);
		const excess = encodeUtf8(text).length - this.roomFor(nick);
		if (excess > 0) throw new RangeError(`it is ${counted(excess, "byte")} too long`);
		if (this.channel.queued + this.#unencoded >= MAX_QUEUED_FRAMES) return false;
		const line = { nick, text, isPrivate: destination === PRIVATE_CHANNEL };
		const number = this.keepOwn(message, destination, true);
		this.#unencoded++;
		this.#options.backlog.add(() => {
			let isQueued = false;
			this.#unencoded--;
			this.guard(() => {
				isQueued = this.queue(line, number);
			});
			if (!isQueued) this.setState(number, "failed");
		});
		return true;
	}

	announce(): void {
		this.#introduction = this.#stranger = undefined;
		this.#naming.set(FIRST_NAME_MS);
	}

	close(): void {
		this.#naming.cancel();
		this.channel.close();
	}

	private queue(line: Line, number: number): boolean {
		const { network } = this.#options;
		const frame = network.encode(line, line.nick !== this.nick);
		const print = this.printOf(frame);
		this.#watched.set(print, number);
		const [oldest] = this.#watched.keys();
		if (this.#watched.size > MAX_WATCHED) this.#watched.delete(oldest);
		return this.transmit(frame, print, () => this.setState(number, "sent"));
	}

	private printOf(ownFrame: Uint8Array): number {
		return (this.#options.network.decode(ownFrame) as Heard).print;
	}

	private transmit(frame: Uint8Array, print: number, onSent?: () => void): boolean {
		const { network, clock } = this.#options;
		const build = (): Uint8Array => {
			// A relay's copy of it is no news.
			this.#seen.add(print, clock.now(), REMEMBER_MS);
			network.onTraffic?.(this.channel.airtimeOf(frame.length));
			return frame;
		};
		return this.channel.send({ length: frame.length, build, onSent });
	}

	private introduce(): void {
		const { network, clock } = this.#options;
		const introduction = this.#introduction;
		this.#introduction = undefined;
		// If this step fails, the next try starts anew.
		this.#naming.set(BUSY_WAIT_MS);
		if (!introduction && (!network.isQuiet || this.channel.queued > 0)) return;
		this.guard(() => {
			const steps = introduction ?? network.introduce(this.nick, this.#stranger);
			const step = steps.next();
			if (!step.done) {
				this.#introduction = steps;
				this.#naming.set(1);
			} else if (this.transmit(step.value, this.printOf(step.value))) {
				this.#namedAt = clock.now();
				this.#stranger = undefined;
				this.#naming.set(network.announceEvery);
			}
		});
	}

	/** Sends our name early, unless it has just gone out or is about to. */
	private greet(stranger?: number): void {
		const since = this.#options.clock.now() - this.#namedAt;
		if (this.#introduction || !Number.isFinite(since)) return;
		this.#stranger = stranger;
		this.#naming.set(Math.max(NAME_GAP_MS - since, FIRST_NAME_MS * randomFraction()));
	}

	private receive(frame: Uint8Array): void {
		const { network, clock, onChanged } = this.#options;
		network.onTraffic?.(this.channel.airtimeOf(frame.length));
		const heard = network.decode(frame);
		if (!heard) {
			this.counts.malformed++;
			return;
		}
		const { print, source, nick, text } = heard;
		const own = this.#watched.get(print);
		this.#watched.delete(print);
		this.counts.heard++;
		if (own !== undefined) this.setState(own, "delivered");
		if (!this.#seen.add(print, clock.now(), REMEMBER_MS) || source === network.address) {
			this.counts.duplicates++;
			return;
		}
		if (heard.isDirect) this.counts.direct++;
		if (heard.wantsOurName) this.greet();
		if (text) this.takeText(heard, text);
		else if (nick && source !== 0 && this.takeName(source, cleanNick(nick))) onChanged();
	}

	private takeName(source: number, nick: string): boolean {
		this.names.remove(standInFor(nick));
		return this.meet(source, { nick });
	}

	private takeText({ source, nick, isPrivate }: Heard, text: string): void {
		const { names } = this;
		// One network's messages have an address and no name, and the other's a name and no address.
		const given = cleanNick(nick ?? "");
		const isNamesake = (known: number): boolean => names.nickOf(known) === given;
		const address = source || (names.find(given).find(isNamesake) ?? standInFor(given));
		const name = given || names.nickOf(address) || UNNAMED + formatAddress(address);
		if (source !== 0 && name === UNNAMED + formatAddress(source)) this.greet(source);
		const message = this.compose(Type.chat, lineOf(name, text));
		this.keepReceived(address, isPrivate ? PRIVATE_CHANNEL : BROADCAST, message);
	}
}

/** The address of someone who is known by name alone. */
function standInFor(nick: string): number {
	return fingerprint(0, encodeUtf8(nick)) >>> 0;
}
