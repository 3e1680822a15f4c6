import Listener from "embedded:io/socket/listener";
import type TCP from "embedded:io/socket/tcp";
import { describeError } from "signalbox/system/errors";
import type { Log } from "signalbox/system/log";
import { Connection, type ConnectionOwner } from "./connection";
import { HttpError, type RequestHead, type Route } from "./http";

export interface WebServerOptions {
	readonly port: number;
	readonly log: Log;
	routes(): readonly Route[];
	/** Throws an HttpError if the request may not go on. `route` is undefined for an unknown one. */
	guard(head: RequestHead, route: Route | undefined): void;
}

/** As many as a browser opens to one host. */
export const MAX_CONNECTIONS = 6;
/** These get a 503, and any more are closed unanswered: the SDK's lwIP has eight in all. */
const MAX_REFUSALS = 2;

/** An HTTP server with a limit on everything that it holds. */
export class WebServer implements ConnectionOwner {
	readonly #options: WebServerOptions;
	readonly #serving = new Set<Connection>();
	readonly #refusing = new Set<Connection>();

	constructor(options: WebServerOptions) {
		this.#options = options;
		const listener: Listener = new Listener({
			port: options.port,
			onReadable: () => {
				for (let socket = listener.read(); socket; socket = listener.read()) this.#accept(socket);
			},
		});
	}

	get connections(): number {
		return this.#serving.size + this.#refusing.size;
	}

	admit(head: RequestHead): Route {
		const method = head.method === "HEAD" ? "GET" : head.method;
		const candidates = this.#options.routes().filter(({ path }) => path === head.path);
		const route = candidates.find((candidate) => candidate.method === method);
		this.#options.guard(head, route);
		if (route) return route;
		if (candidates.length === 0) throw new HttpError(404, "there is no such route");
		const allowed = candidates.map((candidate) => candidate.method).join(", ");
		throw new HttpError(405, `this route takes ${allowed}`, { Allow: allowed });
	}

	onFailure(error: unknown): void {
		this.#options.log.error(`web: ${describeError(error)}`);
	}

	onClosed(connection: Connection): void {
		this.#serving.delete(connection);
		this.#refusing.delete(connection);
	}

	#accept(socket: TCP): void {
		try {
			if (this.#serving.size < MAX_CONNECTIONS) {
				this.#serving.add(new Connection(socket, this));
			} else if (this.#refusing.size < MAX_REFUSALS) {
				const connection = new Connection(socket, this);
				const message = `the board serves ${MAX_CONNECTIONS} connections at a time`;
				this.#refusing.add(connection);
				connection.refuse(new HttpError(503, message, { "Retry-After": "1" }));
			} else {
				socket.close();
			}
		} catch {
			// The client was gone before its socket could be taken over.
			socket.close();
		}
	}
}
