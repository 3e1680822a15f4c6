// A node announces its name to those near it, and asks one by one for the names that it lacks. The
// same question crosses stock relays, and so tells whether a node behind one is a living Signalbox.

import { MAX_PAYLOAD_LENGTH } from "signalbox/radio/radio";
import { decodeUtf8 } from "signalbox/system/bytes";
import { Alarm, type Clock } from "signalbox/system/clock";
import { randomFraction } from "signalbox/system/entropy";
import { cleanNick, PREFIX_LENGTH, Type } from "./chat-format";
import { BROADCAST, type Datagram, FIRST_TTL } from "./frames";
import type { Member } from "./member";
import { Kind } from "./neighbours";
import { HEARSAY_MS, type Route } from "./routing-table";
import { Seen } from "./seen";

const ASKS = "?";
const TELLS = "=";
const MAX_NAME_BYTES = 96;
/** A name goes as many hops as hold this many nodes, or the traffic would grow with their square. */
const AUDIENCE = 24;
const ROUTES_IN_A_TURN = 16;
const QUIET_USAGE = 0.15;
const ANNOUNCE_EVERY_MS = 6 * 3_600_000;
const ASK_AGAIN_MS = 3_600_000;
/** A node behind a stock relay is asked this often while it is listed and silent. */
const SILENCE_MS = 300_000;
/** Waits are counted in the time on air of a frame with a name. */
const FRAME_LENGTH = 40;
const Airtimes = Object.freeze({ least: 40, forEachNode: 30, forEachHop: 60, idle: 400 });

export class RollCall {
	readonly #chat: Member;
	readonly #clock: Clock;
	readonly #alarm = new Alarm(this.work, this);
	readonly #asked = new Seen(32);
	/** Where in the spread of announcements ours falls. */
	readonly #turn = randomFraction();
	readonly #startedAt: number;
	/** In the table, the next route to look at. */
	#next = 0;
	#announcedAt = Number.NEGATIVE_INFINITY;

	constructor(chat: Member, clock: Clock) {
		this.#chat = chat;
		this.#clock = clock;
		this.#startedAt = clock.now();
		this.wait(Airtimes.least);
	}

	announce(): void {
		this.#announcedAt = Number.NEGATIVE_INFINITY;
		this.wait(Airtimes.least * randomFraction());
	}

	ask(destination: number, onSent?: () => void): void {
		this.#chat.node.send(this.datagram(destination, ASKS), onSent);
	}

	/** Returns whether the name is news. */
	take(source: number, { destination, message }: Datagram): boolean {
		const { node } = this.#chat;
		const text = decodeUtf8(message.subarray(PREFIX_LENGTH));
		if (!text) return false;
		if (text[0] === ASKS && destination !== BROADCAST) node.send(this.datagram(source, TELLS));
		return this.#chat.meet(source, { nick: cleanNick(text.slice(1, MAX_NAME_BYTES)) });
	}

	close(): void {
		this.#alarm.cancel();
	}

	private datagram(destination: number, sign: string): Datagram {
		const chat = this.#chat;
		const message = chat.compose(Type.name, sign + chat.nick);
		return chat.seal({ destination, type: Type.name, message });
	}

	private wait(airtimes: number): void {
		this.#alarm.set(airtimes * this.#chat.node.channel.airtimeOf(FRAME_LENGTH));
	}

	private work(): void {
		const { node } = this.#chat;
		// Chat and routes come first, when the channel is busy or the duty cycle is nearly used up.
		const isFree = node.usage.share < QUIET_USAGE && node.channel.waitFor(MAX_PAYLOAD_LENGTH) === 0;
		const mayGo = isFree && node.beacons.isOn && node.waiting === 0;
		this.wait(Airtimes.least * (1 + randomFraction()));
		if (mayGo) this.#chat.guard(() => this.call());
	}

	private call(): void {
		const { node, nick } = this.#chat;
		const now = this.#clock.now();
		// When many start together, their announcements spread out, and the questions come after.
		const spread = Airtimes.least + Airtimes.forEachNode * node.table.count;
		const progress = (now - this.#startedAt) / (spread * node.channel.airtimeOf(FRAME_LENGTH));
		if (progress < (1 + 2 * this.#turn) / 3) return;
		const hops = Math.max(1, Math.min(FIRST_TTL, node.table.distanceBeyond(AUDIENCE) - 1));
		const isDue = now - this.#announcedAt > ANNOUNCE_EVERY_MS && nick !== "";
		if (isDue && node.table.links.select(Kind.confirming) !== 0n) {
			if (node.announce(this.datagram(BROADCAST, TELLS), hops)) this.#announcedAt = now;
			return;
		}
		if (progress < 1.5 + this.#turn) return;
		for (let count = 0; count < ROUTES_IN_A_TURN; count++) {
			const route = node.table.at(this.#next++);
			if (!route) {
				this.#next = 0;
				this.wait(Airtimes.idle);
				return;
			}
			const pause = this.pauseBetweenQuestions(route, hops, now);
			if (pause === undefined || !this.#asked.add(route.destination, now, pause)) continue;
			this.ask(route.destination);
			this.wait(Airtimes.forEachHop * route.distance * (0.5 + randomFraction()));
			return;
		}
		this.wait(1);
	}

	/** Undefined for a node that is not to be asked. */
	private pauseBetweenQuestions(route: Route, hops: number, now: number): number | undefined {
		const { node } = this.#chat;
		const { destination, nextHop, distance, isOurs } = route;
		const isNameless = this.#chat.names.nickOf(destination) === undefined;
		if (distance === 1 || node.table.links.kindOf(nextHop) !== Kind.stock)
			return isOurs && isNameless && distance <= hops ? ASK_AGAIN_MS : undefined;
		const silence = now - node.table.heardAt(destination);
		if (silence > HEARSAY_MS) return ASK_AGAIN_MS;
		return silence > SILENCE_MS || (isNameless && !isOurs) ? SILENCE_MS : undefined;
	}
}
