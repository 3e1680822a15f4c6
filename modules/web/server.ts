import type TCP from "embedded:io/socket/tcp";
import { listen, type Pipe } from "signalbox/net/pipe";
import { describeError } from "signalbox/system/errors";
import type { Log } from "signalbox/system/log";
import type { Turns } from "signalbox/system/turns";
import { Connection, type ConnectionOwner } from "./connection";
import {
	encodeResponseHead,
	HttpError,
	type RequestHead,
	type Response,
	type Route,
	type RouteTable,
	tooLarge,
	type Upload,
} from "./http";
import { WebSocket } from "./websocket";

export interface WebServerOptions {
	readonly port: number;
	readonly log: Log;
	/** Where its answers queue with other long work. */
	readonly turns?: Turns;
	/** The first that has a route for a request gets it. */
	routes(): readonly RouteTable[];
	/** Throws an HttpError if the request may not go on. `route` is undefined for an unknown one. */
	guard(head: RequestHead, route: Route | undefined): void;
}

/** As many as a browser opens to one host. */
export const MAX_CONNECTIONS = 6;
/** These get a 503, and any more are closed unanswered. */
const MAX_REFUSALS = 2;
export const MAX_WEBSOCKETS = 4;
export const MAX_BODY_BYTES = 1024;
/** For the bodies of all requests under way, and for the heads of all but the first three. */
const MAX_KEPT_BYTES = 8192;
const BYTES_FOR_A_HEAD = 2048;

/** An HTTP server with a limit on everything that it holds. */
export class WebServer implements ConnectionOwner {
	readonly #options: WebServerOptions;
	readonly #serving = new Set<Connection>();
	readonly #refusing = new Set<Connection>();
	readonly #webSockets = new Set<WebSocket>();
	#keptBytes = 0;

	constructor(options: WebServerOptions) {
		this.#options = options;
		listen(options.port, (socket) => this.accept(socket));
	}

	get connections(): number {
		return this.#serving.size + this.#refusing.size + this.#webSockets.size;
	}

	/** For when those who opened them may no longer be let in. */
	closeWebSockets(): void {
		for (const socket of [...this.#webSockets]) socket.close();
	}

	admit(head: RequestHead): Upload {
		const method = head.method === "HEAD" ? "GET" : head.method;
		const allowed: string[] = [];
		const tables = this.#options.routes();
		// By index, since XS makes an object for each step of `for…of`.
		for (let table = 0; table < tables.length; table++) {
			const { entries, context } = tables[table];
			for (let index = 0; index < entries.length; index++) {
				const route = entries[index];
				if (route.path !== head.path) continue;
				allowed.push(route.method);
				if (route.method !== method) continue;
				this.#options.guard(head, route);
				return route.upload?.(context, head) ?? this.keepBody(head, route, context);
			}
		}
		this.#options.guard(head, undefined);
		if (allowed.length === 0)
			throw new HttpError(404, "there is no such route, in this role at least");
		const list = [...new Set(allowed)].join(", ");
		throw new HttpError(405, `this route takes ${list}`, { Allow: list });
	}

	upgrade(pipe: Pipe, response: Response): void {
		if (this.#webSockets.size >= MAX_WEBSOCKETS)
			throw busy(`the board serves ${MAX_WEBSOCKETS} WebSockets at a time`);
		const socket: WebSocket = new WebSocket(pipe, () => this.#webSockets.delete(socket));
		this.#webSockets.add(socket);
		pipe.write(encodeResponseHead(response, false));
		socket.start(response.upgrade?.(socket));
	}

	onFailure(error: unknown): void {
		this.#options.log.error(`web: ${describeError(error)}`);
	}

	onClosed(connection: Connection): void {
		this.#serving.delete(connection);
		this.#refusing.delete(connection);
	}

	private keepBody(head: RequestHead, route: Route, context: never): Upload {
		const { contentLength } = head;
		const { maxBody = MAX_BODY_BYTES } = route;
		if (contentLength > maxBody) throw tooLarge(contentLength, maxBody);
		const heads = BYTES_FOR_A_HEAD * Math.max(0, this.#serving.size - 3);
		if (this.#keptBytes + heads + contentLength > MAX_KEPT_BYTES)
			throw busy("the board is taking in other large requests");
		this.#keptBytes += contentLength;
		const body = new Uint8Array(contentLength);
		let length = 0;
		return {
			write(bytes) {
				body.set(bytes, length);
				length += bytes.length;
			},
			finish: () => route.handle?.(context, { ...head, body }) as Response,
			close: () => {
				this.#keptBytes -= contentLength;
			},
		};
	}

	private accept(socket: TCP): boolean {
		if (this.#serving.size < MAX_CONNECTIONS) {
			this.#serving.add(new Connection(socket, this, this.#options.turns));
			return true;
		}
		if (this.#refusing.size >= MAX_REFUSALS) return false;
		const connection = new Connection(socket, this, this.#options.turns);
		this.#refusing.add(connection);
		connection.refuse(busy(`the board serves ${MAX_CONNECTIONS} connections at a time`));
		return true;
	}
}

function busy(message: string): HttpError {
	return new HttpError(503, message, { "Retry-After": "1" });
}
