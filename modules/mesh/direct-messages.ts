import { Alarm } from "signalbox/system/clock";
import { randomFraction } from "signalbox/system/entropy";
import type { DeliveryState } from "./chat-history";
import { DATAGRAM_HEADER_LENGTH, type Datagram, HEADER_LENGTH } from "./frames";
import type { Member } from "./member";
import { Kind } from "./neighbours";
import type { RollCall } from "./roll-call";
import type { Route } from "./routing-table";
import { SEAL_OVERHEAD } from "./seal";

type Chat = Member & { readonly rollCall: RollCall | undefined };

interface Unconfirmed {
	readonly number: number;
	readonly datagram: Datagram;
	readonly alarm: Alarm;
	attempts: number;
	sent: boolean;
	/** What it waits for, beside an acknowledgement. */
	lacks?: "route" | "kind";
}

export const MAX_UNCONFIRMED = 6;
const MAX_ATTEMPTS = 8;
/** A request for a route and its reply cross the longest mesh in this many of its times on air. */
const SEARCH_AIRTIMES = 400;
const REQUEST_LENGTH = 28;

/** At most, which is with a key. */
export function frameLengthOf(message: Uint8Array): number {
	return HEADER_LENGTH + DATAGRAM_HEADER_LENGTH + SEAL_OVERHEAD + message.length;
}

/** Sends each message to one node until that acknowledges it. */
export class DirectMessages {
	readonly #chat: Chat;
	readonly #improved: boolean;
	/** Only a Signalbox can read it then, so anyone may get it again. */
	readonly #isSealed: boolean;
	#unconfirmed: Unconfirmed[] = [];

	constructor(chat: Chat, improved: boolean, isSealed: boolean) {
		this.#chat = chat;
		this.#improved = improved;
		this.#isSealed = isSealed;
	}

	/** A message that may be for a stock node is shown as sent already, and gives way. */
	makeRoom(): boolean {
		if (this.#unconfirmed.length < MAX_UNCONFIRMED) return true;
		const doubtful = this.#unconfirmed.find(({ lacks }) => lacks === "kind");
		if (doubtful) this.drop(doubtful);
		return doubtful !== undefined;
	}

	add(number: number, datagram: Datagram): void {
		const alarm = new Alarm(() => this.#chat.guard(() => this.attempt(waiting)));
		const waiting: Unconfirmed = { number, datagram, alarm, attempts: 0, sent: false };
		this.#unconfirmed.push(waiting);
		alarm.set(0);
	}

	takeAck(source: number, id: Uint8Array): void {
		const waiting = this.#unconfirmed.find(
			({ datagram: { destination, message } }) =>
				destination === source && message[0] === id[0] && message[1] === id[1],
		);
		if (waiting) this.settle(waiting, "delivered");
	}

	/** A message need not wait for its time once its route, or its receiver's kind, is known. */
	onNews(): void {
		const { paths } = this.#chat.node;
		for (const waiting of this.#unconfirmed) {
			const route = waiting.lacks && paths.find(waiting.datagram.destination);
			if (!paths.isUsable(route) || (waiting.lacks === "kind" && !route.isOurs)) continue;
			if (waiting.lacks === "kind") waiting.attempts = 1;
			waiting.lacks = undefined;
			waiting.alarm.set(0);
		}
	}

	close(): void {
		for (const { alarm } of this.#unconfirmed) alarm.cancel();
	}

	private attempt(waiting: Unconfirmed): void {
		const [chat, improved, isSealed] = [this.#chat, this.#improved, this.#isSealed];
		const { node } = chat;
		const { datagram, alarm } = waiting;
		const route = node.paths.find(datagram.destination);
		// A stock node never acknowledges, and would show each try: it gets a message once.
		const mayBeStock =
			!improved || (!isSealed && (route ? !route.isOurs : waiting.lacks === "kind"));
		const isStock = !improved || node.table.links.kindOf(datagram.destination) === Kind.stock;
		const isDoubtful = mayBeStock && waiting.sent;
		if (waiting.attempts++ === MAX_ATTEMPTS || (isDoubtful && isStock) || (!improved && !route)) {
			this.settle(waiting, isDoubtful ? "sent" : "failed");
			return;
		}
		const isLost = !node.paths.isUsable(route);
		if (isDoubtful && waiting.lacks !== "kind") this.#chat.setState(waiting.number, "sent");
		waiting.lacks = isDoubtful ? "kind" : isLost ? "route" : undefined;
		// Every other attempt asks the mesh, at once if there is no route, and else after two have failed.
		const mayAsk = waiting.attempts % 2 === 1 && !isDoubtful && (isLost || waiting.attempts > 2);
		const isSeeking = mayAsk && node.seek(datagram.destination);
		const wait = this.patience(waiting, route, isSeeking);
		const onSent = (): void => {
			waiting.sent = true;
			if (this.#unconfirmed.includes(waiting)) alarm.set(wait);
		};
		// Until it has left, the queue and the duty cycle add to the wait.
		const length = frameLengthOf(datagram.message);
		alarm.set(wait * (1 + node.channel.queued / 2) + node.channel.waitFor(length));
		// Only a Signalbox answers the question for its name, and a stock node does not show it.
		if (isDoubtful) chat.rollCall?.ask(datagram.destination, onSent);
		// The one try of a stock node is not spent on a hop that may not hear it, while there is hope.
		else if (!(isLost && isSeeking)) chat.transmit(datagram, onSent);
	}

	private patience(waiting: Unconfirmed, route: Route | undefined, isSeeking: boolean): number {
		const { channel, period } = this.#chat.node;
		const { attempts, datagram } = waiting;
		const hop = channel.airtimeOf(frameLengthOf(datagram.message));
		const roundTrip =
			4 * hop * ((route?.distance ?? 1) + 1) * (1 + attempts / 2 + randomFraction());
		const search = SEARCH_AIRTIMES * channel.airtimeOf(REQUEST_LENGTH);
		// The last attempts are spread out, so that a route has time to heal.
		const healing = !route || attempts > MAX_ATTEMPTS / 2 ? period : 0;
		const isFar = (route?.distance ?? Number.POSITIVE_INFINITY) > 2;
		return Math.max(roundTrip, isSeeking && isFar ? search : Math.min(search, healing));
	}

	private settle(waiting: Unconfirmed, state: DeliveryState): void {
		this.drop(waiting);
		if (state !== "sent" || waiting.lacks !== "kind") this.#chat.setState(waiting.number, state);
	}

	private drop(waiting: Unconfirmed): void {
		waiting.alarm.cancel();
		this.#unconfirmed = this.#unconfirmed.filter((other) => other !== waiting);
	}
}
