import type { Backlog } from "signalbox/system/backlog";
import { Alarm } from "signalbox/system/clock";
import { randomFraction } from "signalbox/system/entropy";
import { describeError } from "signalbox/system/errors";
import type { Store } from "signalbox/system/store";
import {
	decodeMessage,
	decodePosition,
	encodeMessage,
	ID_LENGTH,
	OUR_ID,
	ourIdOf,
	Type,
} from "./chat-format";
import { type ChatEntry, ChatHistory, type DeliveryState } from "./chat-history";
import {
	BROADCAST,
	DATAGRAM_HEADER_LENGTH,
	type Datagram,
	HEADER_LENGTH,
	MAX_MESSAGE_LENGTH,
} from "./frames";
import { MeshNode, type MeshOptions } from "./node";
import { SEAL_OVERHEAD, SEALED, Seal } from "./seal";
import { fingerprint, Seen } from "./seen";

export interface ChatOptions extends Omit<MeshOptions, "isUnique" | "onDatagram"> {
	/** Hex; empty for chat in the clear. */
	readonly key: string;
	readonly store: Store;
	readonly backlog: Backlog;
	/** Unix ms, or 0. */
	now(): number;
	/** A message was sent or received. */
	onEntry(entry: ChatEntry): void;
	/** A delivery state or a position has changed. */
	onChanged(): void;
}

/** What is known of another node from what it has said. */
export interface Acquaintance {
	nick?: string;
	position?: readonly [number, number];
}

interface Unconfirmed {
	readonly number: number;
	readonly datagram: Datagram;
	readonly alarm: Alarm;
	attempts: number;
	sent: boolean;
	lacksRoute?: boolean;
}

export const MAX_UNCONFIRMED = 6;
const MAX_ATTEMPTS = 8;
const MAX_ACQUAINTANCES = 24;
const REMEMBER_MS = 6 * 3_600_000;

/** At most, which is with a key. */
function frameLengthOf(message: Uint8Array): number {
	return HEADER_LENGTH + DATAGRAM_HEADER_LENGTH + SEAL_OVERHEAD + message.length;
}

/** Chat over a mesh node: encryption, acknowledgements, retries and history. */
export class Chat {
	readonly node: MeshNode;
	readonly history = new ChatHistory();
	readonly acquaintances = new Map<number, Acquaintance>();
	/** Datagrams that the key, or the lack of one, kept out. */
	refused = 0;
	readonly #options: ChatOptions;
	readonly #seal: Seal | undefined;
	readonly #seen = new Seen();
	#unconfirmed: Unconfirmed[] = [];
	#id = Math.floor(randomFraction() * OUR_ID);

	constructor(options: ChatOptions) {
		const { key, store, clock } = options;
		this.#options = options;
		this.#seal = key === "" ? undefined : new Seal(key, store);
		// A retry, or a late copy of a flood, may come after a restart.
		for (const { source, message } of this.history.entries()) {
			this.#seen.add(fingerprint(source, message), clock.now(), REMEMBER_MS);
			this.meet(source, { nick: decodeMessage(message).nick });
		}
		this.node = new MeshNode({
			...options,
			isUnique: ({ type, message }) => type === SEALED || ourIdOf(message) !== undefined,
			onDatagram: (source, datagram) =>
				options.backlog.add(() => this.guard(() => this.receive(source, datagram))),
			onRoutesChanged: () => this.onRoutesChanged(),
		});
	}

	/** Bytes in a message, with its ID and prefix. */
	get maxLength(): number {
		return MAX_MESSAGE_LENGTH - (this.#seal ? SEAL_OVERHEAD : 0);
	}

	compose(type: string, text: string): Uint8Array {
		this.#id = (this.#id + 1) % OUR_ID;
		return encodeMessage(this.#id | (this.#options.improved ? OUR_ID : 0), type, text);
	}

	/** Returns false if too much is waiting already. Throws if flash fails. */
	send(message: Uint8Array, destination = BROADCAST): boolean {
		const { address, now, onEntry } = this.#options;
		const datagram = { destination, type: Type.chat, message };
		const entry: ChatEntry = {
			source: address,
			destination,
			time: now(),
			state: "sending",
			message,
		};
		const isDirect = destination !== BROADCAST;
		if (isDirect ? this.#unconfirmed.length >= MAX_UNCONFIRMED : !this.node.channel.hasRoom)
			return false;
		// A broadcast that leaves at once is spared the second write, for its outcome.
		const { channel } = this.node;
		const mustWait = channel.queued > 0 || channel.waitFor(frameLengthOf(message)) > 0;
		const number = this.history.add(entry, isDirect || mustWait ? "sending" : "sent");
		if (isDirect) {
			const waiting: Unconfirmed = {
				number,
				datagram,
				attempts: 0,
				sent: false,
				alarm: new Alarm(() => this.guard(() => this.attempt(waiting))),
			};
			this.#unconfirmed.push(waiting);
			waiting.alarm.set(0);
		} else if (!this.transmit(datagram, () => this.setState(number, "sent", mustWait))) {
			this.setState(number, "failed");
		}
		onEntry(entry);
		return true;
	}

	sendPosition(nick: string, latitude: number, longitude: number): void {
		const text = `<${nick}>{"pos":[${latitude.toFixed(4)},${longitude.toFixed(4)}]}`;
		this.guard(() =>
			this.transmit({
				destination: BROADCAST,
				type: Type.position,
				message: this.compose(Type.position, text),
			}),
		);
	}

	close(): void {
		for (const { alarm } of this.#unconfirmed) alarm.cancel();
		this.node.close();
	}

	private guard(action: () => void): void {
		try {
			action();
		} catch (error) {
			this.#options.onError(`flash has failed: ${describeError(error)}`);
		}
	}

	private transmit(datagram: Datagram, onSent?: () => void): boolean {
		return this.node.send(this.#seal?.close(this.#options.address, datagram) ?? datagram, onSent);
	}

	private setState(number: number, state: DeliveryState, store = true): void {
		this.guard(() => this.history.setState(number, state, store));
		this.#options.onChanged();
	}

	/** A stock node never acknowledges, and would show each retry: it gets a message once. */
	private attempt(waiting: Unconfirmed): void {
		const { node } = this;
		const { datagram, alarm } = waiting;
		const route = node.table.find(datagram.destination);
		const isStock = !this.#options.improved || (route?.isOurs === false && !this.#seal);
		if (waiting.attempts++ === MAX_ATTEMPTS || (isStock && (waiting.sent || !route))) {
			this.settle(waiting, isStock && waiting.sent ? "sent" : "failed");
			return;
		}
		waiting.lacksRoute = !route;
		const length = frameLengthOf(datagram.message);
		const roundTrip = 4 * node.channel.airtimeOf(length) * ((route?.distance ?? 1) + 1);
		const patience = roundTrip * (1 + waiting.attempts / 2 + randomFraction());
		// The last attempts are spread out, so that a route has time to heal.
		const healing = !route || waiting.attempts > MAX_ATTEMPTS / 2 ? node.period : 0;
		const onSent = (): void => {
			waiting.sent = true;
			if (this.#unconfirmed.includes(waiting)) alarm.set(Math.max(patience, healing));
		};
		// Until it has left, the queue and the duty cycle add to the wait.
		alarm.set(
			Math.max(patience, healing) + node.channel.waitFor(length) + node.channel.queued * roundTrip,
		);
		this.transmit(datagram, onSent);
	}

	/** Just after a start, a message is often written before its route is known. */
	private onRoutesChanged(): void {
		for (const { lacksRoute, datagram, alarm } of this.#unconfirmed)
			if (lacksRoute && this.node.table.find(datagram.destination)) alarm.set(0);
		this.#options.onRoutesChanged();
	}

	private settle(waiting: Unconfirmed, state: DeliveryState): void {
		waiting.alarm.cancel();
		this.#unconfirmed = this.#unconfirmed.filter((other) => other !== waiting);
		this.setState(waiting.number, state);
	}

	private receive(source: number, onAir: Datagram): void {
		const datagram = this.#seal ? this.#seal.open(source, onAir) : onAir;
		if (!datagram || datagram.type === SEALED) this.refused++;
		else if (datagram.type === Type.chat) this.takeChat(source, datagram);
		else if (datagram.type === Type.ack) this.takeAck(source, datagram.message);
		else if (datagram.type === Type.position) {
			const { nick, text } = decodeMessage(datagram.message);
			this.meet(source, { nick, position: decodePosition(text) });
			this.#options.onChanged();
		}
	}

	private takeAck(source: number, id: Uint8Array): void {
		const waiting = this.#unconfirmed.find(
			({ datagram: { destination, message } }) =>
				destination === source && message[0] === id[0] && message[1] === id[1],
		);
		this.node.table.markOurs(source);
		if (waiting) this.settle(waiting, "delivered");
	}

	private takeChat(source: number, { destination, message }: Datagram): void {
		const { clock, now, improved, onEntry } = this.#options;
		const isOurs = improved && ourIdOf(message) !== undefined;
		// A direct message is heard twice when its last relay is overheard on the way.
		const lifetime = isOurs ? REMEMBER_MS : improved && destination !== BROADCAST ? 5000 : 0;
		if (this.#seen.add(fingerprint(source, message), clock.now(), lifetime)) {
			const entry: ChatEntry = { source, destination, time: now(), state: "received", message };
			this.meet(source, { nick: decodeMessage(message).nick });
			this.guard(() => this.history.add(entry));
			onEntry(entry);
		}
		if (!isOurs || destination === BROADCAST) return;
		this.node.table.markOurs(source);
		this.transmit({
			destination: source,
			type: Type.ack,
			message: message.subarray(0, ID_LENGTH),
		});
	}

	private meet(address: number, { nick, position }: Acquaintance): void {
		const known = this.acquaintances.get(address) ?? {};
		if (!nick && !position) return;
		this.acquaintances.delete(address);
		this.acquaintances.set(address, {
			nick: nick ?? known.nick,
			position: position ?? known.position,
		});
		const [oldest] = this.acquaintances.keys();
		if (this.acquaintances.size > MAX_ACQUAINTANCES) this.acquaintances.delete(oldest);
	}
}
