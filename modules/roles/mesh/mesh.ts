import type { CardLog } from "signalbox/card/card-log";
import type { PeerTuning } from "signalbox/links/peer-link";
import { Chat } from "signalbox/mesh/chat";
import { decodeMessage, Type } from "signalbox/mesh/chat-format";
import type { ChatEntry } from "signalbox/mesh/chat-history";
import { BROADCAST, formatAddress, isNode, parseAddress } from "signalbox/mesh/frames";
import { hardwareId } from "signalbox/net/network";
import { GPS_USES, openGps } from "signalbox/roles/common/open-gps";
import { commandTable, MessageError, type RunningRole, type Using } from "signalbox/roles/role";
import { Alarm } from "signalbox/system/clock";
import { describeError } from "signalbox/system/errors";
import { freezeGenerators } from "signalbox/system/generators";
import type { Message } from "signalbox/system/inbox";
import type { Command } from "signalbox/system/terminal";
import { counted } from "signalbox/system/text";
import {
	jsonArray,
	jsonStream,
	type Request,
	type Response,
	type Route,
	routeTable,
} from "signalbox/web/http";
import { acceptWebSocket } from "signalbox/web/websocket";
import { chatLog } from "./card-log";
import { ChatSocket } from "./chat-socket";
import { meshPage } from "./page";
import { CHAT_SETTINGS, checkNick, MESH_SETTINGS, parsePosition } from "./settings";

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
type Services = Using<typeof MESH_USES>;

const POSITION_MS = 600_000;
/** Soon enough for a board that is on for half a minute. */
const FIRST_POSITION_MS = 10_000;
const LONELY_AFTER_MS = 120_000;
const FAULT = "mesh";

const ROUTES = Object.freeze<Route<MeshRole>[]>(
	[
		{
			method: "GET",
			path: "/ws",
			openTo: "guests",
			handle: (role, request) => role.openSocket(request),
		},
		{ method: "GET", path: "/api/mesh", handle: (role) => jsonStream(jsonArray(role.nodes())) },
	],
	true,
);

const COMMANDS = Object.freeze<Command<MeshRole>[]>(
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
			help: "this node's address and its routes",
			run: (role) => role.describeRoutes(),
		},
	],
	true,
);

export class MeshRole implements RunningRole {
	readonly pages = [meshPage(() => this.summary)];
	readonly routes = routeTable(ROUTES, this);
	readonly commands = commandTable(COMMANDS, this);
	readonly #services: Services;
	readonly #address: number;
	readonly #chat: Chat;
	#gps: ReturnType<typeof openGps>;
	readonly #position = new Alarm(this.sendPosition, this);
	readonly #startedAt: number;
	#sockets: ChatSocket[] = [];

	constructor(services: Services, tuning: PeerTuning) {
		const { settings, identity, clock, store, airtime, time, faults, inbox, changed } = services;
		const values = settings.of(MESH_SETTINGS);
		const id = Number.parseInt(hardwareId(identity), 16);
		this.#services = services;
		this.#address = isNode(id) ? id : id ^ 1;
		this.#startedAt = clock.now();
		this.#chat = new Chat({
			...tuning,
			address: this.#address,
			airtime,
			clock,
			store,
			backlog: services.backlog,
			key: values["mesh.key"],
			improved: values["mesh.improved"],
			flood: values["mesh.flood"],
			interval: 1000 * values["mesh.interval"],
			now: () => time.now() ?? 0,
			onEntry: (entry) => {
				const { from, text } = this.describe(entry);
				inbox.add(from, text);
				for (const socket of this.#sockets) socket.onDrained();
			},
			onChanged: () => inbox.touch(),
			onRoutesChanged: () => changed.emit(),
			onError: (message) => faults.raise(FAULT, message),
		});
		const latest = this.#chat.history.read(this.#chat.history.count - 1);
		if (latest && !inbox.latest) inbox.restore(this.describe(latest));
		this.startPositions();
		settings.changed.subscribe(this.onSettings, this);
	}

	private get nick(): string {
		return this.#services.settings.get(CHAT_SETTINGS, "mesh.nick");
	}

	private get summary(): { address: string; nick: string; neighbours: number; routes: number } {
		const { table } = this.#chat.node;
		return {
			address: formatAddress(this.#address),
			nick: this.nick,
			neighbours: table.neighbours.length,
			routes: table.count,
		};
	}

	status(): object {
		const { node, refused } = this.#chat;
		const { floods, period, counts, table } = node;
		return {
			mesh: {
				...this.summary,
				floods,
				beaconPeriod: period,
				revision: table.changes,
				...counts,
				refused,
			},
		};
	}

	diagnosis(): string | undefined {
		const { node, refused, history } = this.#chat;
		if (node.table.count === 0 && this.#services.clock.now() - this.#startedAt > LONELY_AFTER_MS) {
			return "No other node is heard: check that all have the same frequency and spreading factor.";
		}
		if (node.channel.waitFor(64) > 0) return "The duty cycle is used up for now: messages wait.";
		return refused > history.count
			? `${counted(refused, "message")} could not be read: check that all have the same key.`
			: this.#gps?.diagnosis;
	}

	send(text: string, to?: string, nick = this.nick): void {
		const complaint = checkNick(nick);
		if (complaint) throw new MessageError(`the nickname ${complaint}`);
		this.say(
			nick === "" ? text : `<${nick}> ${text}`,
			to === undefined ? BROADCAST : this.find(to),
		);
	}

	*messages(): Generator<Message> {
		for (const entry of this.#chat.history.entries()) yield this.describe(entry);
	}

	cardLogs(): CardLog[] {
		return [chatLog(this.#chat.history, this.#services.time.zone)];
	}

	*nodes(): Generator<object> {
		const { node, acquaintances } = this.#chat;
		for (const { destination, nextHop, distance, metric, isOurs } of node.table.routes()) {
			const rssi = node.table.neighbours.find(({ address }) => address === destination)?.rssi;
			const route = {
				address: formatAddress(destination),
				nextHop: formatAddress(nextHop),
				distance,
				metric,
			};
			yield { ...route, signalbox: isOurs, rssi, ...acquaintances.get(destination) };
		}
	}

	*describeRoutes(): Generator<string> {
		yield `This is ${formatAddress(this.#address)}, with ${counted(this.#chat.node.table.count, "route")}.`;
		for (const { destination, nextHop, distance, metric } of this.#chat.node.table.routes()) {
			const nick = this.#chat.acquaintances.get(destination)?.nick ?? "";
			yield `${formatAddress(destination)} by ${formatAddress(nextHop)}, ${counted(distance, "hop")}, metric ${metric} ${nick}`;
		}
	}

	rename(nick: string, joins: boolean): string {
		const former = this.nick;
		if (nick === "") throw new Error("give a nickname");
		const [error] = this.#services.settings.patch({ "mesh.nick": nick });
		if (error) throw new Error(error.message);
		this.say(
			joins || former === ""
				? `~ ${nick} joined the channel`
				: `~ ${former} is now known as ${nick}`,
			BROADCAST,
		);
		return `You are ${nick}.`;
	}

	openSocket(request: Request): Response {
		return acceptWebSocket(request, (socket) => {
			const client: ChatSocket = new ChatSocket(this.#chat, socket, () => {
				this.#sockets = this.#sockets.filter((other) => other !== client);
			});
			this.#sockets.push(client);
			return client;
		});
	}

	close(): void {
		this.#services.settings.changed.unsubscribe(this);
		for (const socket of this.#sockets) socket.close();
		this.#position.cancel();
		this.#gps?.close();
		this.#chat.close();
		this.#services.faults.clear(FAULT);
	}

	private onSettings(paths: readonly string[]): void {
		if (!paths.some((path) => path in MESH_SETTINGS.fields)) return;
		const values = this.#services.settings.of(MESH_SETTINGS);
		this.#chat.node.adjust({
			flood: values["mesh.flood"],
			interval: 1000 * values["mesh.interval"],
		});
		try {
			if (paths.includes("mesh.position")) this.startPositions();
		} catch (error) {
			this.#services.faults.raise(FAULT, `the GPS cannot be read: ${describeError(error)}`);
		}
	}

	private startPositions(): void {
		const position = this.#services.settings.get(MESH_SETTINGS, "mesh.position");
		this.#position.cancel();
		this.#gps?.close();
		this.#gps = undefined;
		if (position === "gps") this.#gps = openGps(this.#services);
		if (position !== "") this.#position.set(FIRST_POSITION_MS);
	}

	private find(name: string): number {
		const matches = [...this.#chat.acquaintances].filter(
			([address, { nick }]) => nick === name && address !== this.#address,
		);
		const address = parseAddress(name) ?? (matches.length === 1 ? matches[0][0] : undefined);
		if (address === undefined)
			throw new MessageError(
				`"${name}" is neither an address of eight hex digits nor one node's nickname`,
			);
		if (address === this.#address) throw new MessageError("that is this node's own address");
		return address;
	}

	private say(line: string, destination: number): void {
		const chat = this.#chat;
		const message = chat.compose(Type.chat, line);
		if (message.length > chat.maxLength) {
			throw new MessageError(
				`the message is ${counted(message.length - chat.maxLength, "byte")} too long for a frame`,
			);
		}
		let queued: boolean;
		try {
			queued = chat.send(message, destination);
		} catch (error) {
			throw new MessageError(`the message could not be stored: ${describeError(error)}`, 500);
		}
		if (!queued) throw new MessageError("too many messages are waiting: try again shortly", 429);
	}

	private describe({
		source,
		destination,
		time,
		state,
		message,
	}: ChatEntry): Message & Record<string, unknown> {
		const { nick, text } = decodeMessage(message);
		const address = formatAddress(source);
		return {
			from: nick ?? address,
			text,
			time,
			address,
			to: destination === BROADCAST ? null : formatAddress(destination),
			state,
		};
	}

	private sendPosition(): void {
		const fix = this.#gps?.position;
		const position = fix
			? [fix.latitude, fix.longitude]
			: parsePosition(this.#services.settings.get(MESH_SETTINGS, "mesh.position"));
		if (position)
			this.#chat.sendPosition(this.nick || formatAddress(this.#address), position[0], position[1]);
		this.#position.set(position ? POSITION_MS : FIRST_POSITION_MS);
	}
}

freezeGenerators(
	MeshRole.prototype.messages,
	MeshRole.prototype.nodes,
	MeshRole.prototype.describeRoutes,
);
