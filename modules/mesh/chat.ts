import { encodeUtf8 } from "signalbox/system/bytes";
import type { Store } from "signalbox/system/store";
import {
	decodeMessage,
	decodePosition,
	ID_LENGTH,
	lineOf,
	OUR_ID,
	ourIdOf,
	PREFIX_LENGTH,
	Type,
} from "./chat-format";
import { ChatRoom, type RoomOptions } from "./chat-room";
import { DirectMessages, frameLengthOf, MAX_UNCONFIRMED } from "./direct-messages";
import { BROADCAST, type Datagram, MAX_MESSAGE_LENGTH } from "./frames";
import type { Member } from "./member";
import type { Acquaintance } from "./name-book";
import { MeshNode, type MeshOptions } from "./node";
import { RollCall } from "./roll-call";
import { SEAL_OVERHEAD, SEALED, Seal } from "./seal";
import { fingerprint, Seen } from "./seen";

export type { Acquaintance };
export { MAX_UNCONFIRMED };

export interface ChatOptions
	extends RoomOptions,
		Omit<MeshOptions, "backlog" | "isUnique" | "onDatagram"> {
	/** Hex; empty for chat in the clear. */
	readonly key: string;
	readonly store: Store;
}

const REMEMBER_MS = 6 * 3_600_000;

function isUnique({ type, message }: Datagram): boolean {
	return type === SEALED || ourIdOf(message) !== undefined;
}

/** Chat over a mesh node: encryption, acknowledgements and names. */
export class Chat extends ChatRoom implements Member {
	readonly node: MeshNode;
	readonly rollCall: RollCall | undefined;
	/** Datagrams that the key, or the lack of one, kept out. */
	refused = 0;
	readonly #options: ChatOptions;
	readonly #seal: Seal | undefined;
	readonly #seen = new Seen();
	readonly #direct: DirectMessages;

	constructor(options: ChatOptions) {
		const { key, store, clock, improved } = options;
		super(options, improved ? OUR_ID : 0);
		this.#options = options;
		this.#seal = key === "" ? undefined : new Seal(key, store);
		// A retry, or a late copy of a flood, may come after a restart.
		this.recallHistory(({ source, message }) =>
			this.#seen.add(fingerprint(source, message), clock.now(), REMEMBER_MS),
		);
		const handlers: Partial<MeshOptions> = {
			isUnique,
			onDatagram: (source, datagram) =>
				options.backlog.add(() => this.guard(() => this.receive(source, datagram))),
			onRoutesChanged: () => {
				this.#direct.onNews();
				options.onRoutesChanged();
			},
		};
		// A copy of the options would take 300 bytes of RAM.
		this.node = new MeshNode(Object.assign(Object.create(options), handlers));
		this.#direct = new DirectMessages(this, improved, key !== "");
		this.rollCall = improved ? new RollCall(this, clock) : undefined;
	}

	get maxLength(): number {
		return MAX_MESSAGE_LENGTH - (this.#seal ? SEAL_OVERHEAD : 0);
	}

	roomFor(nick: string): number {
		return this.maxLength - PREFIX_LENGTH - encodeUtf8(lineOf(nick, "")).length;
	}

	send(message: Uint8Array, destination = BROADCAST): boolean {
		const datagram = { destination, type: Type.chat, message };
		if (destination !== BROADCAST) {
			const hasRoom = this.#direct.makeRoom();
			if (hasRoom) this.#direct.add(this.keepOwn(message, destination, true), datagram);
			return hasRoom;
		}
		const { channel, hasRoom, waiting } = this.node;
		if (!hasRoom) return false;
		const mustWait = waiting + channel.queued + channel.waitFor(frameLengthOf(message)) > 0;
		const number = this.keepOwn(message, destination, mustWait);
		const onSent = (): void => this.setState(number, "sent", mustWait);
		const onRelayed = (): void =>
			this.#options.backlog.add(() => this.setState(number, "delivered"));
		if (!this.node.send(this.seal(datagram), onSent, onRelayed)) this.setState(number, "failed");
		return true;
	}

	announce(): void {
		this.rollCall?.announce();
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
		this.#direct.close();
		this.rollCall?.close();
		this.node.close();
	}

	seal(datagram: Datagram): Datagram {
		return this.#seal?.close(this.#options.address, datagram) ?? datagram;
	}

	transmit(datagram: Datagram, onSent?: () => void): void {
		this.node.send(this.seal(datagram), onSent);
	}

	private receive(source: number, onAir: Datagram): void {
		const datagram = this.#seal ? this.#seal.open(source, onAir) : onAir;
		if (!datagram || datagram.type === SEALED) {
			// A name in the clear is no message that anybody misses.
			if (onAir.type !== Type.name) this.refused++;
		} else if (datagram.type === Type.chat) this.takeChat(source, datagram);
		else if (datagram.type === Type.ack) {
			this.node.paths.markOurs(source);
			this.#direct.takeAck(source, datagram.message);
		} else if (datagram.type === Type.name) {
			this.node.paths.markOurs(source);
			this.#direct.onNews();
			if (this.rollCall?.take(source, datagram)) this.#options.onChanged();
		} else if (datagram.type === Type.position) {
			const { nick, text } = decodeMessage(datagram.message);
			this.meet(source, { nick, position: decodePosition(text) });
			this.#options.onChanged();
		}
	}

	private takeChat(source: number, { destination, message }: Datagram): void {
		const { clock, improved } = this.#options;
		const isOurs = improved && ourIdOf(message) !== undefined;
		// A direct message is heard twice when its last relay is overheard on the way.
		const lifetime = isOurs ? REMEMBER_MS : improved && destination !== BROADCAST ? 5000 : 0;
		if (this.#seen.add(fingerprint(source, message), clock.now(), lifetime))
			this.keepReceived(source, destination, message);
		if (!isOurs || destination === BROADCAST) return;
		this.node.paths.markOurs(source);
		this.transmit({
			destination: source,
			type: Type.ack,
			message: message.subarray(0, ID_LENGTH),
		});
	}
}
