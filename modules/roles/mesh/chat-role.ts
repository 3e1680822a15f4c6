import type { CardLog } from "signalbox/card/card-log";
import type { PeerTuning } from "signalbox/links/peer-link";
import { decodeMessage, lineOf, Type } from "signalbox/mesh/chat-format";
import { type ChatEntry, PRIVATE_CHANNEL } from "signalbox/mesh/chat-history";
import type { ChatRoom, RoomOptions } from "signalbox/mesh/chat-room";
import { formatAddress, isNode } from "signalbox/mesh/frames";
import { hardwareId } from "signalbox/net/network";
import type { SharedChannel } from "signalbox/radio/shared-channel";
import { GPS_USES } from "signalbox/roles/common/open-gps";
import { commandTable, MessageError, type RunningRole, type Using } from "signalbox/roles/role";
import { encodeUtf8 } from "signalbox/system/bytes";
import { describeError } from "signalbox/system/errors";
import { freezeGenerators } from "signalbox/system/generators";
import type { Message } from "signalbox/system/inbox";
import type { Command } from "signalbox/system/terminal";
import { counted } from "signalbox/system/text";
import type { Page } from "signalbox/ui/page";
import {
	HttpError,
	jsonArray,
	jsonStream,
	queryValue,
	type Request,
	type Response,
	type Route,
	routeTable,
} from "signalbox/web/http";
import { acceptWebSocket } from "signalbox/web/websocket";
import { chatLog } from "./card-log";
import { ChatSocket } from "./chat-socket";
import { CHAT_SETTINGS, checkNick } from "./settings";

export const MESH_USES = Object.freeze([
	...GPS_USES,
	"airtime",
	"backlog",
	"changed",
	"faults",
	"identity",
	"inbox",
	"store",
] as const);
export type Services = Using<typeof MESH_USES>;

/** What the page offers as a message's `to`. */
export interface Recipient {
	readonly to: string;
	readonly name: string;
}

export const FAULT = "mesh";
const LONELY_AFTER_MS = 120_000;
const USUAL_FRAME_LENGTH = 64;

const ROUTES = Object.freeze<Route<ChatRole>[]>(
	[
		{
			method: "GET",
			path: "/ws",
			openTo: "guests",
			handle: (role, request) => role.openSocket(request),
		},
		{
			method: "GET",
			path: "/api/chat",
			openTo: "guests",
			handle: (role, request) => jsonStream(role.describeChat(nickIn(request))),
		},
		{ method: "GET", path: "/api/mesh", handle: (role) => jsonStream(jsonArray(role.nodes())) },
	],
	true,
);

const COMMANDS = Object.freeze<Command<ChatRole>[]>(
	[
		{
			usage: "/join NICK",
			help: "take a nickname, and say hello",
			run: (role, nick) => role.rename(nick.trim(), true),
		},
		{
			usage: "/nick NICK",
			help: "change the nickname",
			run: (role, nick) => role.rename(nick.trim(), false),
		},
		{
			usage: "/lora",
			help: "this node's address and the others that it knows",
			run: (role) => role.describeRoutes(),
		},
	],
	true,
);

/** Joins a chat on any network to the page, the display, the console and the card. */
export abstract class ChatRole<Room extends ChatRoom = ChatRoom> implements RunningRole {
	abstract readonly pages: readonly Page[];
	readonly routes = routeTable<ChatRole>(ROUTES, this);
	readonly commands = commandTable<ChatRole>(COMMANDS, this);
	protected readonly services: Services;
	protected readonly address: number;
	protected readonly chat: Room;
	protected readonly frequency: number;
	readonly #startedAt: number;
	#sockets: ChatSocket[] = [];

	constructor(services: Services, tuning: PeerTuning, open: (options: RoomOptions) => Room) {
		const { settings, identity, clock, backlog, time, faults, inbox } = services;
		const id = Number.parseInt(hardwareId(identity), 16);
		this.services = services;
		this.address = isNode(id) ? id : id ^ 1;
		this.frequency = tuning.settings.frequency;
		this.#startedAt = clock.now();
		this.chat = open({
			address: this.address,
			backlog,
			now: () => time.now() ?? 0,
			nick: () => settings.get(CHAT_SETTINGS, "mesh.nick"),
			// Our own has taken most of its turn already, on its way to flash.
			onEntry: (entry) =>
				entry.state === "received" ? this.show(entry) : backlog.add(() => this.show(entry)),
			onChanged: () => inbox.touch(),
			onError: (message) => faults.raise(FAULT, message),
		});
		const latest = this.chat.history.read(this.chat.history.count - 1);
		if (latest && !inbox.latest) inbox.restore(describeEntry(latest));
		settings.changed.subscribe(this.onSettings, this);
	}

	abstract status(): object;
	abstract diagnosis(): string | undefined;
	abstract nodes(): Iterable<object>;
	abstract describeRoutes(): Iterable<string>;
	protected abstract recipients(): Iterable<Recipient>;
	/** The destination for a message's `to`. Throws a MessageError. */
	protected abstract find(to: string | undefined): number;

	send(text: string, to?: string, nick = this.chat.nick): void {
		const complaint = checkNick(nick);
		if (complaint) throw new MessageError(`the nickname ${complaint}`);
		const { chat } = this;
		const destination = this.find(to);
		const excess = encodeUtf8(text).length - chat.roomFor(nick);
		if (excess > 0)
			throw new MessageError(`the message is ${counted(excess, "byte")} too long for a frame`);
		let queued: boolean;
		try {
			queued = chat.send(chat.compose(Type.chat, lineOf(nick, text)), destination);
		} catch (error) {
			throw new MessageError(`the message could not be stored: ${describeError(error)}`, 500);
		}
		if (!queued) throw new MessageError("too many messages are waiting: try again shortly", 429);
	}

	*messages(): Generator<Message & { id: number }> {
		const { history } = this.chat;
		for (let number = history.first; number < history.count; number++) {
			const entry = history.read(number);
			if (entry) yield { ...describeEntry(entry), id: history.idOf(number) };
		}
	}

	/** As JSON: what a writer under this nickname needs to know. */
	*describeChat(nick: string): Generator<string> {
		yield `{"room":${this.chat.roomFor(nick || this.chat.nick)},"recipients":`;
		yield* jsonArray(this.recipients());
		yield "}";
	}

	cardLogs(): CardLog[] {
		return [chatLog(this.chat.history, this.services.time.zone)];
	}

	rename(nick: string, _joins: boolean): string {
		if (nick === "") throw new Error("give a nickname");
		const [error] = this.services.settings.patch({ "mesh.nick": nick });
		if (error) throw new Error(error.message);
		return `You are ${nick}.`;
	}

	openSocket(request: Request): Response {
		return acceptWebSocket(request, (socket) => {
			const client: ChatSocket = new ChatSocket(
				this.chat,
				socket,
				this.services.backlog.turns,
				() => {
					this.#sockets = this.#sockets.filter((other) => other !== client);
				},
			);
			this.#sockets.push(client);
			return client;
		});
	}

	close(): void {
		this.services.settings.changed.unsubscribe(this);
		for (const socket of this.#sockets) socket.close();
		this.chat.close();
		this.services.faults.clear(FAULT);
	}

	/** The part of the status that every network has. */
	protected get summary(): { address: string; nick: string; lastReceived: number } {
		const lastReceived = this.chat.history.lastReceivedId;
		return { address: formatAddress(this.address), nick: this.chat.nick, lastReceived };
	}

	/** It has listened long enough to have heard somebody. */
	protected hasListened(ms = LONELY_AFTER_MS): boolean {
		return this.services.clock.now() - this.#startedAt > ms;
	}

	protected onSettings(paths: readonly string[]): void {
		if (!paths.includes("mesh.nick")) return;
		this.chat.announce();
		this.services.inbox.touch();
	}

	private show(entry: ChatEntry): void {
		const { from, text } = describeEntry(entry);
		this.services.inbox.add(from, text);
		for (const socket of this.#sockets) socket.onDrained();
	}
}

export function diagnoseDutyCycle(channel: SharedChannel): string | undefined {
	const mustWait = channel.waitFor(USUAL_FRAME_LENGTH) > 0;
	return mustWait ? "The duty cycle is used up for now: messages wait." : undefined;
}

function nickIn(request: Request): string {
	try {
		return decodeURIComponent(queryValue(request, "nick") ?? "");
	} catch {
		throw new HttpError(400, "nick has a broken % escape");
	}
}

function describeEntry(entry: ChatEntry): Message & Record<string, unknown> {
	const { source, destination, time, state } = entry;
	const { nick, text } = decodeMessage(entry.message);
	const address = formatAddress(source);
	const message = { from: nick ?? address, text, time, address };
	if (isNode(destination)) return { ...message, to: formatAddress(destination), state };
	const isRelayed = state === "delivered";
	return {
		...message,
		to: null,
		state: isRelayed ? "sent" : state,
		relayed: isRelayed || state === "sent" ? isRelayed : undefined,
		private: destination === PRIVATE_CHANNEL || undefined,
	};
}

freezeGenerators(ChatRole.prototype.messages, ChatRole.prototype.describeChat);
